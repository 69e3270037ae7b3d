#pragma once

// Small seeded pages of the kinds that the models are made for.

#include <algorithm>
#include <random>

#include "models/raster/raster.h"

namespace qcodec::test {

template <typename SampleAt>
Raster page_of(const RasterShape& shape, SampleAt sample_at) {
  Raster page(shape);
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) page.span().set_sample(x, y, sample_at(x, y));
  }
  return page;
}

inline Raster noise_page(const RasterShape& shape, unsigned seed) {
  std::mt19937 random(seed);
  return page_of(shape, [&](int, int) { return random() % (shape.max_sample + 1); });
}

// Strokes, blots and specks, with much white between them.
inline Raster ink_page(int width, int height, unsigned seed) {
  std::mt19937 random(seed);
  Raster page({width, height, 1});
  for (int mark = width * height / 600; mark >= 0; --mark) {
    const int left = static_cast<int>(random() % width);
    const int top = static_cast<int>(random() % height);
    const int right =
        std::min(left + 1 + static_cast<int>(random() % (mark % 16 ? 8 : 150)), width);
    const int bottom = std::min(top + 1 + static_cast<int>(random() % 12), height);
    for (int y = top; y < bottom; ++y) {
      for (int x = left + (random() % 8 == 0); x < right; ++x) page.span().set_sample(x, y, 1);
    }
  }
  return page;
}

// A ramp under an irregular screen that repeats every 11 pels across and 9 down.
inline Raster screened_page(int width, int height) {
  const Raster screen = noise_page({11, 9, 255}, 1);
  return page_of({width, height, 1}, [&](int x, int y) {
    return screen.view().sample(x % 11, y % 9) < 60 + 130 * (x + y) / (width + height);
  });
}

// Slopes with a little noise.
inline Raster shaded_page(const RasterShape& shape, unsigned seed) {
  std::mt19937 random(seed);
  return page_of(shape, [&](int x, int y) {
    const int shade = (3 * x + 2 * y) % 400 + static_cast<int>(random() % 8);
    return shade * shape.max_sample / 407;
  });
}

}  // namespace qcodec::test
