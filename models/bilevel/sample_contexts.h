#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "models/bilevel/pel_sample.h"

namespace qcodec {

// A sample's pels, sorted into the contexts of a template that grows a pel at a time.
class SampleContexts {
 public:
  // What adding a pel to the template would do.
  struct Split {
    PelOffset offset;
    std::int64_t cost = 0;                             // Of the sample, in the units of fixed_log2.
    std::vector<std::array<std::uint32_t, 2>> counts;  // Of 0 and 1, in each half of each context.
  };

  explicit SampleContexts(const PelSample& sample);

  const std::vector<PelOffset>& pels() const { return pels_; }
  bool has(PelOffset offset) const { return std::ranges::count(pels_, offset) != 0; }

  Split try_pel(PelOffset offset) const;
  void add(const Split& split);

  // Picks as many pels of one colour as of the other from each context. The template
  // says nothing about them, so any offset that does would add to it.
  std::vector<std::uint64_t> balanced_pels() const;

 private:
  struct Context {
    std::array<std::uint32_t, 2> counts;
    std::uint32_t probability;  // Of a 1, out of 2^16.
  };

  const PelSample& sample_;
  std::vector<PelOffset> pels_;
  std::vector<Context> contexts_;    // Only those that occur.
  std::vector<std::uint32_t> keys_;  // For each pel, four times its context plus its colour.
};

}  // namespace qcodec
