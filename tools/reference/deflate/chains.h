// docs/format/deflate.md: chains.
#pragma once

#include <functional>

#include "tools/reference/deflate/symbols.h"

namespace reference::deflate {

// The data, and the bounds within which the current block looks at it.
struct Data {
  View bytes;
  Int origin = 0;
  Int horizon = 0;

  Int size() const { return std::ssize(bytes); }

  std::uint64_t u(Int p, Int n) const {
    std::uint64_t value = 0;
    for (Int i = 0; i < n && p + i < size(); ++i) value |= std::uint64_t{bytes[p + i]} << (8 * i);
    return value;
  }

  Int common(Int p, Int q) const {
    const Int most = min(258, horizon - p);
    Int n = 0;
    while (n < most && bytes[p + n] == bytes[q + n]) ++n;
    return n;
  }
};

constexpr Int kNowhere = -1;

// Positions are settled in order, each once. Asking for a chain adds all up to its position.
class Chains {
 public:
  // A hash has at most 16 bits.
  using Hash = std::function<std::uint64_t(Int)>;

  Chains(const Data& data, Hash hash) : data_(data), hash_(std::move(hash)) {}

  void add(Int e);
  void omit(Int e);
  void end_at(Int p) { earlier_[p] = kNowhere; }

  // The positions of the chain of p, one by one, and then kNowhere.
  Int first(Int p);
  Int next(Int p, Int q) const;

  // Each value that `best` takes in a search.
  std::vector<Token> improvements(Int p, Int beat, Int depth, Int enough, Int reach);
  Token search(Int p, Int beat, Int depth, Int enough, Int reach);

 private:
  const Data& data_;
  Hash hash_;
  std::vector<std::int32_t> latest_ = std::vector<std::int32_t>(65536, kNowhere);  // By hash.
  std::vector<std::int32_t> earlier_;  // For each settled position.
};

// The short and the long chain.
class OwnChains {
 public:
  explicit OwnChains(const Data& data);

  // As far as the data's horizon.
  std::vector<Token> offers(Int p);

  // The position that is entry `rank` of ranked(p, length).
  Int ranked(Int p, Int length, Int rank);

 private:
  const Data& data_;
  Chains short_;
  Chains long_;
};

}  // namespace reference::deflate
