#pragma once

// Pages of the kinds that the training corpus lacks, made from those that it has.

#include <cstdint>

#include "models/raster/raster.h"

namespace qcodec::train {

// Seeded, and the same with every standard library.
class Random {
 public:
  std::uint32_t next() {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return static_cast<std::uint32_t>(state_ >> 32);
  }

  int below(std::uint64_t count) { return static_cast<int>(next() * count >> 32); }
  float between(float low, float high) {
    return low + (high - low) * static_cast<float>(next() >> 8) / (1 << 24);
  }

 private:
  std::uint64_t state_ = 1;
};

// The middle of a bilevel page, at most `side` each way, with the rarer colour as ink.
Raster middle_of(RasterView page, int side, bool mirrored);

// As another scanner would see the page, with `scale` times as many pels each way.
Raster rescanned(RasterView page, float scale, Random& random);

// With every glyph replaced by its family's founder, as if a computer had set the page.
Raster typeset(RasterView page);

// Part of a gray image, enlarged and dithered. Methods repeat after kHalftoneMethods.
inline constexpr int kHalftoneMethods = 10;
Raster halftoned(RasterView gray, int method, Random& random);

}  // namespace qcodec::train
