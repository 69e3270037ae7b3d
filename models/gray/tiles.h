#pragma once

// How the gray model cuts a stripe into tiles, and deals each tile's pels to its lanes.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/lane_stream.h"
#include "models/raster/raster.h"

namespace qcodec::gray {

using lanes::kLanes;

// A rectangle that is coded on its own, as a wavefront. Lane i owns the i-th group of columns and
// keeps one row behind lane i - 1. So everything left of and above a pel is known in time, as in
// raster order, and the lanes exchange their borders only once a row. A pass takes every lane
// through one row of its columns.
struct Tile {
  static constexpr int kMaxWidth = 4096;
  static constexpr int kMinLaneWidth = 4;
  static constexpr int kMaxLaneWidth = kMaxWidth / kLanes;

  std::size_t first = 0;   // The index of its first sample in the stripe.
  std::size_t stride = 0;  // In samples.
  int width = 0;
  int height = 0;
  int lane_width = std::max(kMinLaneWidth, divide_up(width, kLanes));

  int passes() const { return height + divide_up(width, lane_width) - 1; }

  // How many pels a lane has in a pass. It is idle for the rest of its width.
  int pels(int pass, int lane) const {
    const int y = pass - lane;
    return y < 0 || y >= height ? 0 : std::clamp(width - lane * lane_width, 0, lane_width);
  }

  // The index of the first of them in the stripe.
  std::size_t index(int pass, int lane) const {
    return first + (pass - lane) * stride + lane * lane_width;
  }
};

std::vector<Tile> cut_into_tiles(const RasterShape& stripe);

// A pass's samples, by column within the lane and then by lane.
using PassSamples = std::array<std::array<std::uint16_t, kLanes>, Tile::kMaxLaneWidth>;

// `pels` has each lane's count in the pass.
void read_pass(RasterView stripe, const Tile& tile, int pass, const lanes::Values& pels,
               PassSamples& samples);
void write_pass(const PassSamples& samples, const Tile& tile, int pass, const lanes::Values& pels,
                RasterSpan stripe);

// Whether every pel of the pass equals the one above it, or in the top row the tile's first.
bool repeats_row_above(RasterView stripe, const Tile& tile, int pass);

int first_sample(RasterView stripe, const Tile& tile);

}  // namespace qcodec::gray
