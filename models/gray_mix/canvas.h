#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "codec/compiler.h"

namespace qcodec::gray_mix {

struct Step {
  int dx;
  int dy;

  constexpr int squared() const { return dx * dx + dy * dy; }
};

inline constexpr int kNeighbourCount = 48;

// The pels that come before the current one, nearest first.
inline constexpr std::array<Step, kNeighbourCount> kNeighbours = {{
    {-1, 0},  {0, -1}, {-1, -1}, {1, -1}, {-2, 0},  {0, -2},  {-2, -1}, {2, -1},  {-1, -2}, {1, -2},
    {-2, -2}, {2, -2}, {-3, 0},  {0, -3}, {-3, -1}, {3, -1},  {-1, -3}, {1, -3},  {-3, -2}, {3, -2},
    {-2, -3}, {2, -3}, {-4, 0},  {0, -4}, {-4, -1}, {4, -1},  {-1, -4}, {1, -4},  {-3, -3}, {3, -3},
    {-4, -2}, {4, -2}, {-2, -4}, {2, -4}, {-5, 0},  {-4, -3}, {4, -3},  {-3, -4}, {3, -4},  {0, -5},
    {-5, -1}, {5, -1}, {-1, -5}, {1, -5}, {-5, -2}, {5, -2},  {-2, -5}, {2, -5},
}};

// The first of them by name.
enum Compass { kW, kN, kNW, kNE, kWW, kNN, kNWW, kNEE, kNNW, kNNE };

using Neighbourhood = std::array<int, kNeighbourCount>;

// A value for each pel of a tile, written in raster order, with margins that give every pel all its
// neighbours. The left margin repeats the first value of the row above, the right margin the last
// of its own row.
template <typename Value>
class Canvas {
 public:
  void start_tile(int width, int height, Value above) {
    width_ = width;
    values_.assign(static_cast<std::size_t>(stride()) * (kMargin + height + 1), above);
    position_ = stride() * kMargin + kMargin;
    x_ = 0;
    y_ = 0;
  }

  int x() const { return x_; }
  int y() const { return y_; }

  // Rises with every pel, and is never 0.
  int position() const { return position_; }

  // A distance is a difference between positions.
  const Value* beside(Step step) const {
    return &values_[position_ + step.dy * stride() + step.dx];
  }
  int back(int distance) const { return values_[position_ - distance]; }
  int neighbour(int index, int distance = 0) const {
    return *(beside(kNeighbours[index]) - distance);
  }

  template <std::size_t Count>
  void get_neighbours(std::array<int, Count>& neighbours) const {
    const Value* const here = &values_[position_];
    const std::ptrdiff_t row = stride();
    QCODEC_UNROLL(48)
    for (std::size_t i = 0; i < Count; ++i)
      neighbours[i] = here[kNeighbours[i].dy * row + kNeighbours[i].dx];
  }

  void push(int value) {
    values_[position_++] = static_cast<Value>(value);
    if (++x_ == width_) start_row();
  }

 private:
  static constexpr int kMargin = 5;

  int stride() const { return width_ + 2 * kMargin; }

  void start_row() {
    std::fill_n(&values_[position_], kMargin, values_[position_ - 1]);
    std::fill_n(&values_[position_ + kMargin], kMargin, values_[position_ - width_]);
    position_ += 2 * kMargin;
    x_ = 0;
    ++y_;
  }

  int width_ = 0;
  std::vector<Value> values_;
  int position_ = 0;
  int x_ = 0;
  int y_ = 0;
};

}  // namespace qcodec::gray_mix
