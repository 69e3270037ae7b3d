#pragma once

// Where a source's encoder chose otherwise than ours would. A codec counts steps (rows, packets),
// and each correction is the number of steps that needed none, then numbers of the codec's own.

#include <algorithm>
#include <cstdint>

#include "codec/fields.h"

namespace qcodec {

// Where no corrections help, what counts is how far our code agrees with the source's.
inline std::size_t common_prefix(ByteView first, ByteView second) {
  return std::ranges::mismatch(first, second).in1 - first.begin();
}

class CorrectionWriter {
 public:
  // Each step calls one of these two.
  void agree() { ++agreed_; }
  void differ() {
    put(agreed_);
    agreed_ = 0;
  }

  void put(std::uint64_t value) { fields_.number(value, 0, UINT64_MAX, "correction"); }
  Bytes take() { return fields_.take(); }

 private:
  FieldWriter fields_;
  std::uint64_t agreed_ = 0;
};

class CorrectionReader {
 public:
  explicit CorrectionReader(ByteView corrections) : fields_(corrections) {}

  // Each step calls this once.
  bool differs() {
    if (!counting_) {
      if (fields_.rest().empty()) return false;
      agreed_ = get(0, UINT64_MAX);
    }
    counting_ = agreed_-- > 0;
    return !counting_;
  }

  std::uint64_t get(std::uint64_t min, std::uint64_t max) {
    std::uint64_t value = 0;
    fields_.number(value, min, max, "a strip's correction");
    return value;
  }

 private:
  FieldReader fields_;
  bool counting_ = false;
  std::uint64_t agreed_ = 0;
};

}  // namespace qcodec
