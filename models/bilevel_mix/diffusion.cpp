#include "models/bilevel_mix/diffusion.h"

#include <algorithm>

#include "models/bilevel_mix/histogram.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kGainBits = 6;
constexpr int kKernelBits = 7;
constexpr int kMinDeviation = 8;
constexpr int kScoreOfDeviation = 16;

// How far the sum's mean moves once its sign is known. `lead` is how far it lay on the right side.
// For a normal distribution this is a smooth ramp, here a parabola within two deviations.
int innovation_of(int lead, int score, int deviation) {
  constexpr int kKnee = 2 * kScoreOfDeviation;
  const int depth = std::clamp(kKnee - score, 0, 2 * kKnee);
  const int curved = deviation * depth * depth / (2 * kKnee * kKnee);
  return std::min(curved + std::max(0, -lead - 2 * deviation), GrayTracker::kOne);
}

}  // namespace

GrayTracker::GrayTracker(const DiffusionFilter& filter, int width) : filter_(filter) {
  for (std::vector<Cell>& row : rows_) row.resize(width + 2 * kMargin);
}

void GrayTracker::start_row(bool turning) {
  std::rotate(rows_.begin(), rows_.end() - 1, rows_.end());
  std::ranges::fill(rows_[0], Cell{});
  if (!turning) return;
  std::ranges::reverse(rows_[1]);
  std::ranges::reverse(rows_[2]);
}

GrayTracker::Estimate GrayTracker::predict(int x) {
  column_ = x + kMargin;
  const Cell* const here = &rows_[0][column_];
  const Cell* const above = &rows_[1][column_];
  const Cell* const higher = &rows_[2][column_];

  int errors = filter_.kernel[0] * here[-2].error + filter_.kernel[1] * here[-1].error;
  for (int i = 0; i < 5; ++i) {
    errors += filter_.kernel[2 + i] * above[i - 2].error;
    errors += filter_.kernel[7 + i] * higher[i - 2].error;
  }
  const std::array grays{here[-1].gray, above[-1].gray, above[1].gray, above[2].gray};
  int pull = 0;
  for (int i = 0; i < 4; ++i) pull += filter_.gray_mix[i] * (grays[i] - above->gray);
  const int gray = above->gray + (pull >> kGainBits);
  sum_ = gray + (errors >> kKernelBits);

  noise_ = (here[-1].noise + above[0].noise + above[1].noise) / 3;
  const int deviation =
      std::max(4 * filter_.least_deviation + (filter_.deviation_gain * noise_ >> 4), kMinDeviation);
  const int score = kScoreOfDeviation * (sum_ - kOne / 2) / deviation;
  estimate_ = {gray, deviation, std::clamp(score, -kMaxScore, kMaxScore)};
  return estimate_;
}

void GrayTracker::learn(bool pel) {
  const int sign = pel ? 1 : -1;
  const int size =
      innovation_of(sign * (sum_ - kOne / 2), sign * estimate_.score, estimate_.deviation);
  const int innovation = sign * size;
  const auto share = [innovation](int gain) { return gain * innovation >> kGainBits; };

  Cell* const here = &rows_[0][column_];
  Cell* const above = &rows_[1][column_];
  const int error = sum_ + innovation + share(filter_.own_error) - (pel ? kOne : 0);
  here->error = std::clamp(error, -kOne, kOne);
  here->gray = std::clamp(estimate_.gray + share(filter_.own_gray), 0, kOne);
  here->noise = std::clamp(noise_ + (filter_.noise_rate * (size - noise_) >> kGainBits), 0, kOne);

  const std::array errors{here - 2, here - 1, above, above + 1, above + 2};
  for (int i = 0; i < 5; ++i) errors[i]->error += share(filter_.errors[i]);
  const std::array grays{here - 1, above + 1, above + 2};
  for (int i = 0; i < 3; ++i) grays[i]->gray += share(filter_.grays[i]);
}

std::int64_t tracking_cost(const DiffusionFilter& filter, bool serpentine, const PaddedPage& page,
                           const Box& box) {
  constexpr int kSettling = 8;  // Rows and columns in which the tracker has yet to lock on.
  constexpr int kScoreStep = 4;
  GrayTracker tracker(filter, box.width);
  Histogram histogram(2 * GrayTracker::kMaxScore / kScoreStep + 1);
  for (int y = 0; y < box.height; ++y) {
    tracker.start_row(serpentine);
    const bool backwards = serpentine && y % 2 != 0;
    for (int x = 0; x < box.width; ++x) {
      const bool pel = page.pel({backwards ? box.right() - 1 - x : box.left + x, box.top + y});
      const int score = tracker.predict(x).score;
      tracker.learn(pel);
      if (y >= kSettling && x >= kSettling && x < box.width - kSettling)
        histogram.add((score + GrayTracker::kMaxScore) / kScoreStep, pel);
    }
  }
  return histogram.cost();
}

}  // namespace qcodec::bilevel_mix
