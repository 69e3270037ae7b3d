#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "codec/bytes.h"
#include "container/options.h"
#include "container/page.h"

namespace qcodec {

// The pages of one file, and what a codec makes of them.
using Document = std::vector<Page>;
using Coded = std::vector<Bytes>;

enum class PageKind { bilevel, gray, colour };

// A codec that works from memory to memory.
struct Contender {
  std::string name;
  std::vector<PageKind> takes;
  std::function<Coded(const Document&)> encode;

  // The original is there for its shapes. Empty where only the encoder is at hand.
  std::function<Document(const Coded&, const Document& original)> decode;

  bool takes_green_alone = false;  // Of a colour page, as a gray one.
};

Contender qcodec_contender(const std::string& name, const CodingOptions& options, unsigned threads);

// On one thread. For each kind of page, the first that takes it is the yardstick for speed.
std::vector<Contender> peers();

}  // namespace qcodec
