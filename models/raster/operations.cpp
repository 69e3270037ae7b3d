#include "models/raster/operations.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace qcodec {

namespace {

void clear_unused_bits(RasterSpan raster) {
  for (int y = 0; y < raster.height; ++y) {
    raster.row(y)[raster.row_bytes() - 1] &= raster.last_byte_mask();
  }
}

template <typename Sample>
int largest_sample(RasterView raster) {
  const Sample* samples = raster.row<Sample>(0);
  Sample largest = 0;
  for (std::size_t i = 0; i < raster.pels(); ++i) largest = std::max(largest, samples[i]);
  return largest;
}

}  // namespace

void fill(RasterSpan raster, int value) {
  if (raster.wide()) {
    std::fill_n(raster.row<std::uint16_t>(0), raster.pels(), value);
    return;
  }
  std::memset(raster.row(0), raster.bilevel() ? -value : value, raster.bytes());
  if (raster.bilevel()) clear_unused_bits(raster);
}

bool is_uniform(RasterView raster) {
  for (int x = 1; x < raster.width; ++x) {
    if (raster.sample(x, 0) != raster.sample(0, 0)) return false;
  }
  return std::memcmp(raster.row(0), raster.row(1), raster.bytes() - raster.row_bytes()) == 0;
}

bool is_mostly_set(RasterView raster) {
  std::int64_t excess = 0;
  for (int y = 0; y < raster.height; y += ink_sample_step(raster)) {
    const std::uint8_t* row = raster.row(y);
    for (std::size_t i = 0; i < raster.row_bytes(); i += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, row + i, std::min<std::size_t>(8, raster.row_bytes() - i));
      excess += 2 * std::popcount(word);
    }
    excess -= raster.width;
  }
  return excess == 0 ? raster.sample(0, 0) == 1 : excess > 0;
}

void invert(RasterView source, RasterSpan destination) {
  std::ranges::transform(source.data(), destination.row(0),
                         [](std::uint8_t byte) { return static_cast<std::uint8_t>(~byte); });
  clear_unused_bits(destination);
}

bool obeys_shape(RasterView raster) {
  if (raster.max_sample == 0xFF || raster.max_sample == 0xFFFF) return true;
  if (raster.wide()) return largest_sample<std::uint16_t>(raster) <= raster.max_sample;
  if (!raster.bilevel()) return largest_sample<std::uint8_t>(raster) <= raster.max_sample;
  for (int y = 0; y < raster.height; ++y) {
    if ((raster.row(y)[raster.row_bytes() - 1] & ~raster.last_byte_mask()) != 0) return false;
  }
  return true;
}

}  // namespace qcodec
