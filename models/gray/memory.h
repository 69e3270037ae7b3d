#pragma once

// What the gray model remembers of the rows above, laid out by column within the lane and then
// by lane.
//
// Every 32-bit value is a pair of 16-bit ones, because one instruction multiplies two such pairs
// and adds the products. A pair of samples or errors has its own column's in the low half and that
// of the column to the left in the high half.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "codec/lane_stream.h"
#include "models/cpu/pair.h"

namespace qcodec::gray {

using lanes::Values;

inline constexpr int kTapPairs = 5;

// What a pel hands on to its right and lower-left neighbours. Value is a vector, or Values.
template <typename Value>
struct Learned {
  Value weights[kTapPairs];  // Halved, since every pel adds up two sets.
  Value scores;              // The recent errors of the linear predictor and of the median.
};

class Memory {
 public:
  // The lane to the right is a row behind. Once it has coded this many columns, they are passed on.
  static constexpr int kRightBorder = 2;

  // Above the top row, every sample is `seed`.
  Memory(int lane_width, int seed)
      : lane_width_(lane_width),
        rows_(4 * row_size(), Values{}),
        learned_(row_size(), initial_learned()) {
    for (int row = 0; row < 3; ++row) {
      samples_[row] = &rows_[row * row_size() + 1];
      for (int x = -1; x < lane_width + kRightBorder; ++x)
        samples_[row][x].fill(pair_of(seed, seed));
    }
  }

  // Each is indexed by the column, from -1. Errors and what was learned are overwritten in place:
  // from the current column on, they are those of the row above.
  Values* samples(int rows_up) { return samples_[rows_up]; }
  Values* errors() { return &rows_[3 * row_size() + 1]; }
  Learned<Values>* learned() { return &learned_[1]; }

  // Moves down a row. Each lane takes its left border from what the lane to its left just finished.
  void begin_pass() {
    samples_ = {samples_[2], samples_[0], samples_[1]};
    const int last = lane_width_ - 1;
    take_from_left(samples(0)[-1], samples(1)[last], repeat_own(samples(1)[0].front()));
    take_from_left(errors()[-1], errors()[last], repeat_own(errors()[0].front()));
    for_each_part(learned()[-1], learned()[last], learned()[0],
                  [](Values& border, const Values& left, const Values& above) {
                    take_from_left(border, left, above.front());
                  });
  }

  // Completes the row above with the columns that the lane to the right has just coded.
  void take_right_border() {
    const int last = lane_width_ - 1;
    for (int x = 0; x < kRightBorder; ++x) {
      take_from_right(samples(1)[lane_width_ + x], samples(0)[x],
                      repeat_own(samples(1)[last].back()));
      take_from_right(errors()[lane_width_ + x], errors()[x], repeat_own(errors()[last].back()));
    }
    for_each_part(learned()[lane_width_], learned()[0], learned()[last],
                  [](Values& border, const Values& right, const Values& own) {
                    take_from_right(border, right, own.back());
                  });
  }

 private:
  std::size_t row_size() const { return 1 + lane_width_ + kRightBorder; }

  static Learned<Values> initial_learned() {
    Learned<Values> learned{};
    // Halved, in Q14.
    learned.weights[0].fill(pair_of(2560, 768));    // West, north-east.
    learned.weights[1].fill(pair_of(2560, -1536));  // North, north-west.
    return learned;
  }

  // Beyond the tile's sides, the outermost column continues.
  static std::int32_t repeat_own(std::int32_t pair) { return pair_of(pair, pair); }

  static void take_from_left(Values& border, const Values& from, std::int32_t outermost) {
    std::memcpy(&border[1], from.data(), sizeof from - sizeof outermost);
    border.front() = outermost;
  }

  static void take_from_right(Values& border, const Values& from, std::int32_t outermost) {
    std::memcpy(border.data(), &from[1], sizeof from - sizeof outermost);
    border.back() = outermost;
  }

  template <typename Take>
  static void for_each_part(Learned<Values>& border, const Learned<Values>& from,
                            const Learned<Values>& own, Take take) {
    for (int i = 0; i < kTapPairs; ++i) take(border.weights[i], from.weights[i], own.weights[i]);
    take(border.scores, from.scores, own.scores);
  }

  int lane_width_;
  std::vector<Values> rows_;
  std::array<Values*, 3> samples_;
  std::vector<Learned<Values>> learned_;
};

}  // namespace qcodec::gray
