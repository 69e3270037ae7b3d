#pragma once

// Pictures for the tests of the models.

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <random>

#include "models/raster/raster.h"
#include "models/test_pages.h"

namespace qcodec {

inline Raster draw(const RasterShape& shape, const std::function<int(int, int)>& sample) {
  return test::page_of(shape,
                       [&](int x, int y) { return std::clamp(sample(x, y), 0, shape.max_sample); });
}

// A blank margin, then slopes with grain that clip at both ends, flat bars and specks.
inline Raster scene(const RasterShape& shape) {
  std::mt19937 random(1);
  const int max = shape.max_sample;
  return draw(shape, [&](int x, int y) {
    if (shape.height > 60 && y < 12) return max;
    if (random() % 97 == 0) return static_cast<int>(random() % (max + 1));
    if (x / 16 % 4 == 3) return max / 3 * (y / 8 % 3);
    const int slope = std::abs((2 * x + 3 * y) % 300 - 150) - 10;
    return max * slope / 128 + static_cast<int>(random() % (max / 64 + 2));
  });
}

inline Raster noise(const RasterShape& shape) { return test::noise_page(shape, 2); }

}  // namespace qcodec
