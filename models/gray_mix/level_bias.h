#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "models/gray_mix/math.h"

namespace qcodec::gray_mix {

// Learns which samples are commoner than a smooth distribution expects. A tone curve or an uneven
// converter makes some levels twice as wide as the next, and leaves others out.
class LevelBias {
 public:
  explicit LevelBias(int max_sample) : entries_(max_sample + 1) {}

  // To be added to the odds of the halving at `middle`.
  int odds(int middle) const { return round_shift(entries_[middle].bias, 8); }

  // One step of Newton's method. `expected` is the Q15 probability, bias included, of `upper`.
  void learn(int middle, int expected, bool upper) {
    Entry& entry = entries_[middle];
    entry.evidence = std::min(entry.evidence + (expected * (32768 - expected) >> 22), kMaxEvidence);
    const int error = (upper ? 32768 : 0) - expected;
    entry.bias = clamp_magnitude(entry.bias + error * 768 / entry.evidence, kMaxBias);
  }

 private:
  static constexpr int kMaxBias = 11 << 16;
  static constexpr int kMaxEvidence = 128 * 256;

  struct Entry {
    int bias = 0;            // A Q16 logit.
    int evidence = 4 * 256;  // The sum of p (1 - p), in Q8.
  };

  std::vector<Entry> entries_;
};

}  // namespace qcodec::gray_mix
