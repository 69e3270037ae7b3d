#include "models/gray_mix/forecaster.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "models/gray_mix/math.h"
#include "models/gray_mix/terms.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/gray_mix/forecaster.cpp"
#include <hwy/foreach_target.h>  // Must come before the headers below.

#include "models/gray_mix/local_fit-inl.h"
#include "models/gray_mix/phase_fit-inl.h"
#include "models/gray_mix/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {
namespace {

constexpr int kPredictors = 4;
constexpr int kLeastSpread = 16;

// What the neighbours' errors count towards the spread, in 32nds.
constexpr std::array<int, 12> kSpreadWeights = {6, 6, 3, 3, 2, 2, 2, 2, 2, 2, 1, 1};

// The network's first inputs are differences between samples, in proportion to the spread.
constexpr int kDifferences = 64;

using Predictions = std::array<int, kPredictors>;

// How the predictions have fared around a column, as of its last pel that was forecast.
struct Record {
  Predictions errors;  // Q6 samples.
  Predictions misses;  // The mean magnitudes of the errors nearby.
  int wide_miss;       // The same for the guess, over a larger area. Q10 from here on.
  int column_miss;     // And straight above.
  int column_bias;     // The mean error straight above.
};

void approach(int& mean, int value, int bits) { mean += round_shift(value - mean, bits); }

class TileForecaster final : public Forecaster {
 public:
  void start_tile(const RasterShape& tile) override {
    tile_ = tile;
    samples_.start_tile(tile.width, tile.height, tile.max_sample / 2);
    errors_.start_tile(tile.width, tile.height, 0);
    matcher_ = {tile.width, tile.height};
    phase_fit_.start_tile();
    wide_fit_.start_tile(tile.width);
    middle_fit_.start_tile(tile.width);
    narrow_fit_.start_tile(tile.width);
    records_.assign(tile.width, {});
    phase_misses_ = {};
    row_bias_ = 0;
  }

  const Forecast& forecast() override {
    samples_.get_neighbours(forecast_.pels);
    errors_.get_neighbours(errors_nearby_);
    forecast_.x = samples_.x();
    forecast_.y = samples_.y();
    matcher_.prepare(forecast_.pels);
    blend_records();
    predict();
    forecast_.match = matcher_.search(samples_, forecast_.pels);
    forecast_.guess = {centre(), spread()};
    log_spread_ = logarithm(forecast_.guess.spread);
    describe_differences();
    describe_the_rest();
    return forecast_;
  }

  void learn(int sample) override {
    const int value = sample << kSampleBits;
    Record& record = records_[forecast_.x] = nearby_;
    for (int i = 0; i < kPredictors; ++i) {
      record.errors[i] = value - predictions_[i];
      approach(record.misses[i], std::abs(record.errors[i]), 3);
    }
    terms_.set_sample(sample);
    phase_fit_.learn(terms_, record.errors[0]);
    wide_fit_.learn(terms_, record.errors[1]);
    middle_fit_.learn(terms_, record.errors[2]);
    narrow_fit_.learn(terms_, record.errors[3]);

    const int error = value - forecast_.guess.centre;
    approach(record.wide_miss, std::abs(error) * 16, 4);
    approach(record.column_miss, std::abs(error) * 16, 4);
    approach(record.column_bias, error * 16, 5);
    approach(row_bias_, error * 16, 5);
    approach(phase_misses_[phase()], relative(std::abs(error)) * 256, 7);
    samples_.push(sample);
    errors_.push(error);
  }

 private:
  int phase() const { return forecast_.y % 8 * 8 + forecast_.x % 8; }
  const Record& left_record() const { return records_[std::max(forecast_.x - 1, 0)]; }

  // A magnitude in Q6 samples as an input: each doubling from one spread adds 64.
  int relative(int magnitude) const {
    return (logarithm(magnitude + kLeastSpread) - log_spread_) >> 2;
  }

  void blend_records() {
    const Record& left = left_record();
    const Record& right = records_[std::min(forecast_.x + 1, tile_.width - 1)];
    nearby_ = records_[forecast_.x];
    for (int i = 0; i < kPredictors; ++i) {
      nearby_.misses[i] = (3 * left.misses[i] + 2 * nearby_.misses[i] + 3 * right.misses[i]) >> 3;
    }
    nearby_.wide_miss = (left.wide_miss + right.wide_miss) >> 1;
  }

  void predict() {
    terms_.set_neighbours(forecast_.pels);
    const int x = forecast_.x;
    const int y = forecast_.y;
    predictions_ = {phase_fit_.predict(terms_, phase()), wide_fit_.predict(terms_, x, y),
                    middle_fit_.predict(terms_, x, y), narrow_fit_.predict(terms_, x, y)};
    for (int& value : predictions_) value = std::clamp(value, 0, tile_.max_sample << kSampleBits);
  }

  // Each prediction counts by the inverse eighth power of its misses.
  int centre() const {
    const Predictions& misses = nearby_.misses;
    const int least = logarithm(*std::min_element(misses.begin(), misses.end()) + 4);
    std::int64_t sum = 0;
    std::int64_t total = 0;
    for (int i = 0; i < kPredictors; ++i) {
      const int excess = logarithm(misses[i] + 4) - least;
      const std::int64_t weight = power(std::max(12 * 256 - 8 * excess, 0));
      sum += weight * predictions_[i];
      total += weight;
    }
    return static_cast<int>((sum + total / 2) / total);
  }

  int spread() const {
    int sum = 0;
    for (std::size_t i = 0; i < kSpreadWeights.size(); ++i) {
      sum += kSpreadWeights[i] * std::abs(errors_nearby_[i]);
    }
    return (sum >> 5) + kLeastSpread;
  }

  // The factors bring each kind to about the same size.
  void describe_differences() {
    const auto [centre, spread] = forecast_.guess;
    alignas(64) std::array<std::int32_t, kDifferences> differences;
    std::int32_t* next = differences.data();
    for (const int error : errors_nearby_) *next++ = 2 * error;
    for (int i = 0; i < 27; ++i) *next++ = (forecast_.pels[i] << kSampleBits) - centre;
    for (int i = 0; i < kPredictors; ++i) {
      *next++ = 8 * (predictions_[i] - centre);
      *next++ = 4 * (left_record().errors[i] - errors_nearby_[kW]);
      *next++ = 4 * (nearby_.errors[i] - errors_nearby_[kN]);
    }
    *next++ = nearby_.column_bias >> 1;
    *next++ = row_bias_ >> 1;
    *next++ = 2 * std::max(4 * spread - centre, 0);
    *next++ = 2 * std::max(4 * spread + centre - (tile_.max_sample << kSampleBits), 0);
    const Match& match = forecast_.match;
    *next++ = match.strength > 0 ? 2 * ((match.sample << kSampleBits) - centre) : 0;

    // One spread becomes 32. Dropping low bits first keeps the product within 32 bits.
    const int surplus = std::max((log_spread_ >> 8) - 8, 0);
    const int divisor = spread >> surplus;
    for (int i = 0; i < kDifferences; i += kLanes) {
      const Vector value =
          limit_lanes(hn::ShiftRightSame(load(&differences[i]), surplus), 63 * divisor);
      store_narrowed(round_shift_lanes<19>(value * all((1 << 24) / divisor)), &forecast_.inputs[i]);
    }
  }

  // Magnitudes, then what kind of pel this is, then its place in an 8 x 8 block.
  void describe_the_rest() {
    const Neighbourhood& pels = forecast_.pels;
    for (int i = 0; i < 16; i += kLanes) {
      store_narrowed(hn::Abs(load_widened(&forecast_.inputs[i])),
                     &forecast_.inputs[kDifferences + i]);
    }
    std::int16_t* next = &forecast_.inputs[kDifferences + 16];
    int disagreement = 0;
    for (int i = 0; i < kPredictors; ++i) {
      *next++ = relative(nearby_.misses[i]);
      disagreement += std::abs(predictions_[i] - forecast_.guess.centre);
    }
    *next++ = relative(disagreement);
    *next++ = relative(nearby_.wide_miss >> 4);
    *next++ = relative(nearby_.column_miss >> 4);
    *next++ = relative(std::abs(pels[kW] - pels[kNW]) << kSampleBits);
    *next++ = relative(std::abs(pels[kN] - pels[kNW]) << kSampleBits);
    *next++ = phase_misses_[phase()] >> 8;

    *next++ = (log_spread_ >> 2) - 7 * 64;
    *next++ = forecast_.guess.centre * 4 / tile_.max_sample - 128;
    *next++ = forecast_.x * 256 / tile_.width - 128;
    *next++ = forecast_.match.strength * 32;
    *next++ = obvious().exists() ? 128 : 0;
    *next++ = 128;  // The bias.
    std::fill_n(next, 16, 0);
    next[forecast_.x % 8] = 128;
    next[8 + forecast_.y % 8] = 128;
  }

  Terms terms_;
  PhaseFit phase_fit_;
  LocalFit<32> wide_fit_{{.span_bits = 3, .fade = 20, .steps = 1, .pull_bits = 6}};
  LocalFit<16> middle_fit_{{.span_bits = 2, .fade = 36, .steps = 2, .pull_bits = 4}};
  LocalFit<16> narrow_fit_{{.span_bits = 1, .fade = 80, .steps = 5, .pull_bits = 3}};
  std::vector<Record> records_;
  std::array<int, PhaseFit::kPhases> phase_misses_{};  // The mean of the relative errors, in Q8.
  int row_bias_ = 0;

  // Of the current pel.
  Forecast forecast_{};
  std::array<int, 20> errors_nearby_{};
  Record nearby_{};
  Predictions predictions_{};  // Q6 samples.
  int log_spread_ = 0;
};

std::unique_ptr<Forecaster> create_forecaster() { return std::make_unique<TileForecaster>(); }

}  // namespace
}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::gray_mix {

std::unique_ptr<Forecaster> Forecaster::create(VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, create_forecaster)();
}

}  // namespace qcodec::gray_mix
#endif
