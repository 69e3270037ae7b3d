#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/fixed_log.h"

namespace qcodec::bilevel_mix {

// Counts decisions by context, and says what an adaptive coder would pay for them.
class Histogram {
 public:
  explicit Histogram(std::size_t contexts) : counts_(contexts) {}

  void add(std::size_t context, bool pel) { ++counts_[context][pel ? 1 : 0]; }

  // The probability of the other colour, in 256ths.
  int error(std::size_t context, bool pel) const {
    const auto [zeros, ones] = counts_[context];
    return 256 * (pel ? zeros : ones) / (zeros + ones);
  }

  std::int64_t cost() const {
    std::int64_t sum = 0;
    for (const auto [zeros, ones] : counts_) {
      const int total = zeros + ones;
      if (total == 0) continue;
      sum += fixed_log2(4 * total) / 2;  // For learning the probability.
      if (zeros == 0 || ones == 0) continue;
      sum += total * fixed_log2(total) - zeros * fixed_log2(zeros) - ones * fixed_log2(ones);
    }
    return sum;
  }

 private:
  std::vector<std::array<int, 2>> counts_;
};

}  // namespace qcodec::bilevel_mix
