// What a model decodes, and the tiles into which the gray models cut it.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

struct Shape {
  Int width = 0;
  Int height = 0;
  Int largest = 0;  // The largest sample.

  Int pels() const { return width * height; }
};

// In raster order.
using Samples = std::vector<std::uint16_t>;

inline Int row_size(const Shape& shape) {
  if (shape.largest == 1) return ceil_div(shape.width, 8);
  return shape.largest <= 255 ? shape.width : 2 * shape.width;
}

// The layout of raw and checksummed rows (docs/format/container.md).
inline Bytes to_rows(const Samples& samples, const Shape& shape) {
  Bytes rows(row_size(shape) * shape.height);
  for (Int y = 0; y < shape.height; ++y) {
    const std::span row = std::span(rows).subspan(y * row_size(shape));
    for (Int x = 0; x < shape.width; ++x) {
      const int sample = samples[y * shape.width + x];
      if (shape.largest == 1) {
        row[x / 8] |= sample << (7 - x % 8);
      } else if (shape.largest <= 255) {
        row[x] = sample;
      } else {
        row[2 * x] = sample & 255;
        row[2 * x + 1] = sample >> 8;
      }
    }
  }
  return rows;
}

// Cuts a rectangle every `columns` and every `rows`, calls `decode_tile(Shape)` for each tile in
// raster order, and joins the samples that it returns.
template <class DecodeTile>
Samples decode_tiles(const Shape& whole, Int columns, Int rows, DecodeTile decode_tile) {
  Samples samples;
  for (Int top = 0; top < whole.height; top += rows) {
    const Int h = min(rows, whole.height - top);
    std::vector<Samples> tiles;
    for (Int left = 0; left < whole.width; left += columns) {
      tiles.push_back(decode_tile(Shape{min(columns, whole.width - left), h, whole.largest}));
    }
    for (Int y = 0; y < h; ++y) {
      for (const Samples& tile : tiles) {
        const Int w = std::ssize(tile) / h;
        samples.insert(samples.end(), tile.begin() + y * w, tile.begin() + (y + 1) * w);
      }
    }
  }
  return samples;
}

}  // namespace reference
