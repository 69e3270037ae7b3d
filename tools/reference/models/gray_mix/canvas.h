// docs/format/gray-mix.md: a tile's canvases.
#pragma once

#include "tools/reference/models/gray_mix/arithmetic.h"
#include "tools/reference/samples.h"

namespace reference::gray_mix {

struct Step {
  Int dx;
  Int dy;
};

constexpr int kNeighbours = 48;

// clang-format off
inline constexpr Step kSteps[kNeighbours] = {
    {-1, 0},  {0, -1},  {-1, -1}, {1, -1},  {-2, 0},  {0, -2},  {-2, -1}, {2, -1},
    {-1, -2}, {1, -2},  {-2, -2}, {2, -2},  {-3, 0},  {0, -3},  {-3, -1}, {3, -1},
    {-1, -3}, {1, -3},  {-3, -2}, {3, -2},  {-2, -3}, {2, -3},  {-4, 0},  {0, -4},
    {-4, -1}, {4, -1},  {-1, -4}, {1, -4},  {-3, -3}, {3, -3},  {-4, -2}, {4, -2},
    {-2, -4}, {2, -4},  {-5, 0},  {-4, -3}, {4, -3},  {-3, -4}, {3, -4},  {0, -5},
    {-5, -1}, {5, -1},  {-1, -5}, {1, -5},  {-5, -2}, {5, -2},  {-2, -5}, {2, -5}};
// clang-format on

// The values of a canvas at a pel's neighbours, and the names of the nearest.
using Around = std::array<Int, kNeighbours>;
constexpr int kW = 0;
constexpr int kN = 1;
constexpr int kNW = 2;
constexpr int kNE = 3;
constexpr int kWW = 4;
constexpr int kNN = 5;

class Canvas {
 public:
  Canvas(const Shape& tile, Int start)
      : w_(tile.width), values_((w_ + 10) * (tile.height + 6), start) {}

  Int position(Int x, Int y) const { return (y + 5) * (w_ + 10) + x + 5; }
  Int at(Int pos, Step step = {}) const { return values_[pos + step.dy * (w_ + 10) + step.dx]; }
  void set(Int pos, Int value) { values_[pos] = value; }

  Around around(Int pos) const {
    Around values;
    for (int i = 0; i < kNeighbours; ++i) values[i] = at(pos, kSteps[i]);
    return values;
  }

  void end_row(Int y) {
    const Int first = position(0, y);
    const Int last = position(w_ - 1, y);
    for (int i = 1; i <= 5; ++i) {
      set(last + i, at(last));
      set(last + 5 + i, at(first));
    }
  }

 private:
  Int w_;
  std::vector<std::int32_t> values_;
};

// What is known of a pel before it is decoded.
struct Pel {
  Int x;
  Int y;
  Int pos;
  Around n;

  Int phase() const { return 8 * (y % 8) + x % 8; }
};

}  // namespace reference::gray_mix
