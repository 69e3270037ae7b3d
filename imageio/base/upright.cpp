#include "imageio/base/upright.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "models/raster/operations.h"

namespace qcodec {

namespace {

bool swaps_sides(int orientation) { return orientation >= 5; }

// Where each pel goes: first the axes may be swapped, and then each may be reversed.
class Turn {
 public:
  Turn(int orientation, const RasterShape& result)
      : swaps_(swaps_sides(orientation)),
        last_column_((orientation & 2) != 0 ? result.width - 1 : 0),
        last_row_(((orientation - 1) & 2) != 0 ? result.height - 1 : 0) {}

  std::pair<int, int> operator()(int x, int y) const {
    if (swaps_) std::swap(x, y);
    return {last_column_ > 0 ? last_column_ - x : x, last_row_ > 0 ? last_row_ - y : y};
  }

 private:
  bool swaps_;
  int last_column_;  // 0 unless that axis is reversed.
  int last_row_;
};

// Only the ink has to move.
void turn_bits(RasterView from, Turn turn, RasterSpan to) {
  const int paper = is_mostly_set(from) ? 1 : 0;
  fill(to, paper);
  for (int y = 0; y < from.height; ++y) {
    const std::uint8_t* const row = from.row(y);
    for (int start = 0; start < from.width; start += 8) {
      for (unsigned ink = row[start / 8] ^ (paper * 0xFF); ink != 0; ink &= ink - 1) {
        const int x = start + 7 - std::countr_zero(ink);
        if (x >= from.width) continue;
        const auto [column, line] = turn(x, y);
        to.row(line)[column / 8] ^= 0x80 >> column % 8;
      }
    }
  }
}

// A few columns at a time, so that the rows which they may become stay in the cache.
template <typename Sample>
void turn_samples(RasterView from, Turn turn, RasterSpan to) {
  constexpr int kColumns = 64;
  for (int start = 0; start < from.width; start += kColumns) {
    for (int y = 0; y < from.height; ++y) {
      for (int x = start; x < std::min(from.width, start + kColumns); ++x) {
        const auto [column, line] = turn(x, y);
        to.row<Sample>(line)[column] = from.row<Sample>(y)[x];
      }
    }
  }
}

}  // namespace

PageInfo upright(PageInfo info) {
  if (swaps_sides(std::exchange(info.orientation, 1))) {
    std::swap(info.shape.width, info.shape.height);
    if (info.resolution) std::swap(info.resolution->x, info.resolution->y);
  }
  return info;
}

void turn_upright(Page& page) {
  const int orientation = page.info.orientation;
  if (orientation == 1) return;
  page.info = upright(std::move(page.info));
  const RasterShape& shape = page.info.shape;
  const auto move_pels = shape.bilevel() ? turn_bits
                         : shape.wide()  ? turn_samples<std::uint16_t>
                                         : turn_samples<std::uint8_t>;
  for (Raster& plane : page.planes) {
    Raster turned(shape);
    move_pels(plane.view(), Turn(orientation, shape), turned.span());
    plane = std::move(turned);
  }
}

}  // namespace qcodec
