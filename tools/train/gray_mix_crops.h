#pragma once

#include <random>

#include "models/raster/raster.h"

namespace qcodec::gray_mix {

// The standard fixes this generator's output, but not that of its distributions.
class Dice {
 public:
  // From 0 to sides - 1.
  int roll(int sides) { return static_cast<int>(generator_() % sides); }
  bool one_in(int count) { return roll(count) == 0; }

 private:
  std::mt19937 generator_;
};

// A part of `image`, turned and altered at random so that a few images stand for many: other
// cameras and scanners, other exposures, other depths.
Raster random_crop(RasterView image, Dice& dice);

}  // namespace qcodec::gray_mix
