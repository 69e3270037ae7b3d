#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"
#include "models/raster/raster.h"

namespace qcodec::bilevel_mix {

// Faster than std::popcount where the baseline instruction set has no such instruction.
constexpr int count_ones(std::uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return static_cast<int>(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

constexpr int bit_length(int value) {
  return static_cast<int>(std::bit_width(static_cast<unsigned>(value)));
}

// A word whose top `count` bits are set, for a count from 1 to 64.
constexpr std::uint64_t top_bits(int count) { return ~std::uint64_t{0} << (64 - count); }

inline constexpr int kSubpels = 16;  // To a pel, where a position has a fraction.

struct Point {
  int x = 0;
  int y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  bool operator==(const Point&) const = default;
};

inline constexpr std::array<Point, 4> kSidesOfPel{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

struct Box {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  int right() const { return left + width; }   // The first column outside.
  int bottom() const { return top + height; }  // The first row outside.
  Point corner() const { return {left, top}; }
  Box grown(int by) const { return {left - by, top - by, width + 2 * by, height + 2 * by}; }
  bool operator==(const Box&) const = default;
};

// Packed rows in a blank surround, so that reading near an edge needs no test: kMargin columns on
// either side, and any number of rows above and below. Of those, kBlankRows lie at their stride.
class PaddedPage {
 public:
  static constexpr int kMargin = 16;
  static constexpr int kBlankRows = 2;
  static constexpr int kWordPels = 56;  // How many of the pels in a word() are always there.

  PaddedPage(int width, int height)
      : width_(width),
        height_(height),
        stride_(static_cast<std::size_t>(row_bytes()) + kMargin / 8),
        bytes_(stride_ * (static_cast<std::size_t>(height) + 2 * kBlankRows) +
               2 * sizeof(std::uint64_t)) {}

  explicit PaddedPage(RasterView raster) : PaddedPage(raster.width, raster.height) {
    for (int y = 0; y < height_; ++y) std::copy_n(raster.row(y), row_bytes(), row(y));
  }

  int width() const { return width_; }
  int height() const { return height_; }
  int row_bytes() const { return divide_up(width_, 8); }
  std::size_t stride() const { return stride_; }
  std::int64_t pels() const { return std::int64_t{width_} * height_; }

  const std::uint8_t* row(int y) const { return &bytes_[start_of(y)]; }
  std::uint8_t* row(int y) { return &bytes_[start_of(y)]; }

  // The pels from (x, y) on, the first in the top bit. Those beyond the margin mean nothing.
  std::uint64_t word(int x, int y) const { return load_big_endian64(row(y) + (x >> 3)) << (x & 7); }

  // The eight pels from (x, y) on, wherever that is.
  std::uint8_t eight_pels(int x, int y) const {
    return x > -8 && x < width_ ? static_cast<std::uint8_t>(word(x, y) >> 56) : 0;
  }

  bool pel(Point at) const { return eight_pels(at.x, at.y) >= 0x80; }

  // The first column from `start` on that does not hold `ink`, or `limit`.
  int end_of_run(Point start, bool ink, int limit) const {
    for (int x = start.x; x < limit; x += kWordPels) {
      const int length = std::countl_zero(ink ? ~word(x, start.y) : word(x, start.y));
      if (length < kWordPels) return std::min(x + length, limit);
    }
    return limit;
  }

  bool operator==(const PaddedPage&) const = default;

 private:
  std::size_t start_of(int y) const {
    const auto row = static_cast<std::size_t>(y) + kBlankRows;  // Wraps round above the page.
    return kMargin / 8 + stride_ * (row < static_cast<std::size_t>(height_) + kBlankRows ? row : 0);
  }

  int width_;
  int height_;
  std::size_t stride_;
  Bytes bytes_;
};

// Writes the `width` pels of a packed row in reverse order.
inline void mirror_row(const std::uint8_t* row, int width, std::uint8_t* mirrored) {
  std::fill_n(mirrored, divide_up(width, 8), 0);
  for (int x = 0, to = width - 1; x < width; ++x, --to)
    mirrored[to >> 3] |= (row[x >> 3] << (x & 7) & 0x80) >> (to & 7);
}

}  // namespace qcodec::bilevel_mix
