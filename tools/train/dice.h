#pragma once

#include <random>

namespace qcodec {

// The standard fixes this generator's output, but not that of its distributions.
class Dice {
 public:
  // From 0 to sides - 1.
  int roll(int sides) { return static_cast<int>(generator_() % sides); }
  bool one_in(int count) { return roll(count) == 0; }
  float between(float low, float high) { return low + (high - low) * roll(1 << 20) / (1 << 20); }

 private:
  std::mt19937 generator_;
};

}  // namespace qcodec
