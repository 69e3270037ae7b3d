#pragma once

// A stripe's code: parts of the coder's string, each after the plain bits that its rows need. So a
// row's bytes lie near each other, and damage leaves the rows before it readable.

#include <cstddef>
#include <vector>

#include "codec/bytes.h"

namespace qcodec::edges {

struct CodeStrings {
  Bytes coded;
  Bytes plain;
};

class Interleaver {
 public:
  static constexpr std::size_t kCodedPart = 1024;

  // How long the two strings are after a row.
  void note(std::size_t coded_size, std::size_t plain_size) {
    while (coded_size > (plain_ends_.size() + 1) * kCodedPart) plain_ends_.push_back(plain_size);
  }

  Bytes interleave(ByteView coded, ByteView plain) const;

 private:
  std::vector<std::size_t> plain_ends_;  // Of every part but the last.
};

CodeStrings separate(ByteView code);

}  // namespace qcodec::edges
