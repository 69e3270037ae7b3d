#include "models/gray_mix/forecaster.h"

#include <algorithm>
#include <array>
#include <bit>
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

constexpr int kLeastSpread = 16;

// What the neighbours' errors count towards the spread, in 32nds.
constexpr std::array<int, 12> kSpreadWeights = {6, 6, 3, 3, 2, 2, 2, 2, 2, 2, 1, 1};

// Slow means have this many more fraction bits than a sample.
constexpr int kSlowBits = 4;

using Predictions = std::array<int, kPredictors>;

// How the predictions have fared around a column, as of its last pel that was forecast.
struct Record {
  Predictions errors;  // Q6 samples.
  Predictions misses;  // The mean magnitudes of the errors nearby.
  int wide_miss;       // The same for the guess, over a larger area. Q10 from here on.
  int column_miss;     // And straight above.
  int column_bias;     // The mean error straight above.
};

// Moves a mean 2^-bits of the way to a value.
void approach(int& mean, int value, int bits) { mean += round_shift(value - mean, bits); }

// A Q8 logarithm as an input.
int octaves(int log) { return log * Inputs::kOctave >> 8; }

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
    describe_differences(forecast_.inputs);
    describe_magnitudes(forecast_.inputs);
    describe_setting(forecast_.inputs);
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
    approach(record.wide_miss, std::abs(error) << kSlowBits, 4);
    approach(record.column_miss, std::abs(error) << kSlowBits, 4);
    approach(record.column_bias, error << kSlowBits, 5);
    approach(row_bias_, error << kSlowBits, 5);
    approach(phase_misses_[phase()], relative(std::abs(error)) * 256, 7);
    samples_.push(sample);
    errors_.push(error);
  }

 private:
  int phase() const { return forecast_.y % kBlockSide * kBlockSide + forecast_.x % kBlockSide; }
  const Record& left_record() const { return records_[std::max(forecast_.x - 1, 0)]; }

  // A magnitude in Q6 samples as an input: each doubling from one spread adds an octave.
  int relative(int magnitude) const {
    return octaves(logarithm(magnitude + kLeastSpread) - log_spread_);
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

  Differences differences() const {
    using D = Differences;
    const auto [centre, spread] = forecast_.guess;
    const auto from_centre = [centre = centre](int sample) {
      return (sample << kSampleBits) - centre;
    };
    D d;
    for (std::size_t i = 0; i < d.errors.size(); ++i)
      d.errors[i] = D::kErrorGain * errors_nearby_[i];
    for (std::size_t i = 0; i < d.neighbours.size(); ++i)
      d.neighbours[i] = from_centre(forecast_.pels[i]);
    for (int i = 0; i < kPredictors; ++i) {
      d.predictors[i] = {D::kPredictionGain * (predictions_[i] - centre),
                         D::kRivalErrorGain * (left_record().errors[i] - errors_nearby_[kW]),
                         D::kRivalErrorGain * (nearby_.errors[i] - errors_nearby_[kN])};
    }
    d.column_bias = nearby_.column_bias >> (kSlowBits - D::kBiasGainBits);
    d.row_bias = row_bias_ >> (kSlowBits - D::kBiasGainBits);
    const int reach = D::kClippedSpreads * spread;
    d.clipped_below = D::kErrorGain * std::max(reach + from_centre(0), 0);
    d.clipped_above = D::kErrorGain * std::max(reach - from_centre(tile_.max_sample), 0);
    d.match =
        forecast_.match.strength > 0 ? D::kErrorGain * from_centre(forecast_.match.sample) : 0;
    return d;
  }

  // One spread becomes 2^kSpreadBits. Dropping low bits first keeps the product within 32 bits.
  void describe_differences(Inputs& inputs) const {
    constexpr int kSpreadBits = 5;
    constexpr int kMostSpreads = Network::kMaxActivation >> kSpreadBits;
    constexpr int kDivisorBits = 8;
    constexpr int kInverseBits = 24;
    alignas(64) const auto values =
        std::bit_cast<std::array<std::int32_t, sizeof(Differences) / 4>>(differences());
    const int surplus = std::max((log_spread_ >> 8) - kDivisorBits, 0);
    const int divisor = forecast_.guess.spread >> surplus;
    const Vector inverse = all((1 << kInverseBits) / divisor);
    for (std::size_t i = 0; i < values.size(); i += kLanes) {
      const Vector value =
          limit_lanes(hn::ShiftRightSame(load(&values[i]), surplus), kMostSpreads * divisor);
      store_narrowed(round_shift_lanes<kInverseBits - kSpreadBits>(value * inverse),
                     &inputs.differences[i]);
    }
  }

  void describe_magnitudes(Inputs& inputs) const {
    for (std::size_t i = 0; i < inputs.error_magnitudes.size(); i += kLanes) {
      store_narrowed(hn::Abs(load_widened(&inputs.differences[i])), &inputs.error_magnitudes[i]);
    }
    int disagreement = 0;
    for (int i = 0; i < kPredictors; ++i) {
      inputs.misses[i] = relative(nearby_.misses[i]);
      disagreement += std::abs(predictions_[i] - forecast_.guess.centre);
    }
    const Neighbourhood& pels = forecast_.pels;
    inputs.disagreement = relative(disagreement);
    inputs.wide_miss = relative(nearby_.wide_miss >> kSlowBits);
    inputs.column_miss = relative(nearby_.column_miss >> kSlowBits);
    inputs.vertical_gradient = relative(std::abs(pels[kW] - pels[kNW]) << kSampleBits);
    inputs.horizontal_gradient = relative(std::abs(pels[kN] - pels[kNW]) << kSampleBits);
    inputs.phase_miss = phase_misses_[phase()] >> 8;
  }

  void describe_setting(Inputs& inputs) const {
    constexpr int kOne = Inputs::kOne;
    inputs.log_spread = octaves(log_spread_ - logarithm(2 << kSampleBits));
    inputs.brightness =
        forecast_.guess.centre * (2 * kOne >> kSampleBits) / tile_.max_sample - kOne;
    inputs.column = forecast_.x * 2 * kOne / tile_.width - kOne;
    inputs.match_strength = forecast_.match.strength * kOne / Match::kStrong;
    inputs.obvious = obvious().exists() ? kOne : 0;
    inputs.bias = kOne;
    inputs.column_in_block = inputs.row_in_block = {};
    inputs.column_in_block[forecast_.x % kBlockSide] = kOne;
    inputs.row_in_block[forecast_.y % kBlockSide] = kOne;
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
  decltype(Differences::errors) errors_nearby_{};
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
