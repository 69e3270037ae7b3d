#pragma once

// Pages of the kinds that the training corpus lacks, made from those that it has.

#include <array>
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

// With some of its rectangles replaced by others, as a form differs from the one before.
Raster filled_in(RasterView page, Random& random);

enum class Halftoning {
  bayer,
  diagonal_screen,
  upright_screen,
  any_screen,
  scanned_screen,
  floyd_steinberg,
  serpentine_floyd_steinberg,
  other_kernel,
  serpentine_other_kernel,
};

// The commoner ones come twice.
inline constexpr std::array kHalftonings{Halftoning::bayer,
                                         Halftoning::diagonal_screen,
                                         Halftoning::upright_screen,
                                         Halftoning::any_screen,
                                         Halftoning::scanned_screen,
                                         Halftoning::scanned_screen,
                                         Halftoning::floyd_steinberg,
                                         Halftoning::floyd_steinberg,
                                         Halftoning::serpentine_floyd_steinberg,
                                         Halftoning::other_kernel,
                                         Halftoning::serpentine_other_kernel};

// Part of a gray image, enlarged and dithered.
Raster halftoned(RasterView gray, Halftoning method, Random& random);

}  // namespace qcodec::train
