#pragma once

// Error diffusion sets a pel if its gray, plus the errors handed on by its neighbours, is over a
// half. A decoder sees neither, but each pel tells it on which side of a half their sum was. From
// that alone GrayTracker keeps estimates of both, as a Kalman filter with fixed gains would.

#include <array>
#include <cstdint>
#include <vector>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// As it lies in the built-in table. Gains are in 64ths unless noted.
struct DiffusionFilter {
  std::array<std::int8_t, 12> kernel;   // In 128ths: 2 pels to the left, then 5 of each row above.
  std::array<std::int8_t, 4> gray_mix;  // How the grays at W, NW, NE and NEE draw that of N.
  std::int8_t least_deviation;          // In 2^-10.
  std::int8_t deviation_gain;           // In 16ths.
  std::int8_t noise_rate;
  std::int8_t own_gray;               // From here on: the shares of a pel's innovation.
  std::int8_t own_error;              // Beyond the whole of it.
  std::array<std::int8_t, 5> errors;  // WW, W, N, NE, NEE.
  std::array<std::int8_t, 3> grays;   // W, NE, NEE.
  std::array<std::int8_t, 3> reserved;
};

// The last ones are for serpentine diffusion, which takes every other row from right to left.
inline constexpr int kDiffusionFilters = 5;
inline constexpr int kFirstSerpentineFilter = 3;
using DiffusionFilters = std::array<DiffusionFilter, kDiffusionFilters>;

class GrayTracker {
 public:
  static constexpr int kOne = 1 << 12;
  static constexpr int kMaxScore = 127;

  struct Estimate {
    int gray = 0;
    int deviation = 0;
    int score = 0;  // How far the sum lies above a half, in 16ths of the deviation.
  };

  GrayTracker(const DiffusionFilter& filter, int width);

  // `turning` says that this row runs against the last. Columns then count from the other side.
  void start_row(bool turning);

  // Pels that are passed over count as white.
  Estimate predict(int x);
  void learn(bool pel);

 private:
  static constexpr int kMargin = 2;

  struct Cell {
    int error = 0;
    int gray = 0;
    int noise = 0;  // The mean size of the innovations nearby.
  };

  DiffusionFilter filter_;
  std::array<std::vector<Cell>, 3> rows_;  // By distance up.
  int column_ = 0;
  int sum_ = 0;
  int noise_ = 0;
  Estimate estimate_;
};

// What the pels in `box` cost if the tracker alone predicts them, in units of fixed_log2. If
// `serpentine`, the box's first row runs forwards.
std::int64_t tracking_cost(const DiffusionFilter& filter, bool serpentine, const PaddedPage& page,
                           const Box& box);

}  // namespace qcodec::bilevel_mix
