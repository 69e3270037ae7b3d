#include "models/gray_mix.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <memory>

#include "codec/error.h"
#include "codec/range_coder.h"
#include "models/gray_mix_corrector.h"
#include "models/gray_mix_distribution.h"
#include "models/gray_mix_forecaster.h"
#include "models/gray_mix_math.h"
#include "models/gray_mix_network.h"

namespace qcodec {

namespace tables {
ByteView gray_mix_weights();
}

namespace gray_mix {
namespace {

// Tiles bound the memory that a stripe of any shape needs.
constexpr int kTileWidth = 4096;
constexpr int kTileHeight = 2048;

constexpr int kProbabilityBits = 22;
constexpr int kOne = 1 << kProbabilityBits;

// Stands in for an encoder, and adds up what it would spend.
class CostMeter {
 public:
  static constexpr bool kDecoding = false;

  explicit CostMeter(CostMap& costs) : costs_(costs) {}

  template <int Bits>
  bool code(std::uint32_t probability_of_one, bool bit) {
    bits_ += Bits - std::log2(bit ? probability_of_one : (1U << Bits) - probability_of_one);
    return bit;
  }

  void charge_to(int x, int y) { costs_.add(x, y, std::exchange(bits_, 0)); }

 private:
  CostMap& costs_;
  double bits_ = 0;
};

// The chance that a flat area goes on.
class FlatOdds {
 public:
  int probability() const { return std::clamp(mean_ >> (30 - kProbabilityBits), 4, kOne - 4); }

  void learn(bool goes_on) {
    mean_ += ((goes_on ? 1 << 30 : 0) - mean_) / divisor_;
    divisor_ = std::min(divisor_ + 1, 4096);
  }

 private:
  int mean_ = 1 << 29;
  int divisor_ = 2;
};

template <typename Coder, typename Stripe>
class StripeCoder {
 public:
  StripeCoder(Coder& coder, Stripe stripe, VectorTarget target)
      : coder_(coder),
        stripe_(stripe),
        target_(target),
        network_(Network::create(tables::gray_mix_weights(), target)),
        corrector_(Corrector::create(stripe, target)) {}

  void code() {
    for (int top = 0; top < stripe_.height; top += kTileHeight) {
      for (int left = 0; left < stripe_.width; left += kTileWidth) code_tile(left, top);
    }
  }

 private:
  void code_tile(int left, int top) {
    const RasterShape tile = {std::min(stripe_.width - left, kTileWidth),
                              std::min(stripe_.height - top, kTileHeight), stripe_.max_sample};
    const auto forecaster = Forecaster::create(tile, target_);
    for (int y = top; y < top + tile.height; ++y) {
      for (int x = left; x < left + tile.width; ++x) {
        if constexpr (Coder::kDecoding) {
          stripe_.set_sample(x, y, code_pel(*forecaster, 0));
        } else {
          code_pel(*forecaster, stripe_.sample(x, y));
        }
        if constexpr (std::is_same_v<Coder, CostMeter>) coder_.charge_to(x, y);
      }
      if constexpr (Coder::kDecoding) {
        if (coder_.overrun()) coder_.finish();
      }
    }
  }

  // Encoding, `sample` is coded. Decoding, it is ignored and the decoded value returned.
  int code_pel(Forecaster& forecaster, int sample) {
    const int west = forecaster.west();
    if (forecaster.flat() && code_flat(forecaster, sample == west)) {
      forecaster.repeat_west();
      ++flat_run_;
      return west;
    }
    flat_run_ = 0;
    const Forecast& forecast = forecaster.forecast();
    corrector_->start_pel(forecast);
    const Distribution distribution(network_->evaluate(forecast.inputs), forecast.guess,
                                    stripe_.max_sample);
    sample = code_halvings(distribution, sample);
    network_->learn(distribution.gradients(sample), learning_rate());
    forecaster.learn(sample);
    ++pels_learned_;
    return sample;
  }

  bool code_flat(const Forecaster& forecaster, bool goes_on) {
    const Match match = forecaster.standing_match();
    const int run = std::min<int>(std::bit_width(flat_run_), kRunClasses - 1);
    FlatOdds& odds = flat_odds_[run][match.strength][match.sample == forecaster.west()];
    goes_on = coder_.template code<kProbabilityBits>(odds.probability(), goes_on);
    odds.learn(goes_on);
    return goes_on;
  }

  int code_halvings(const Distribution& distribution, int sample) {
    int low = 0;
    std::int64_t low_mass = distribution.mass_below(0);
    std::int64_t high_mass = distribution.mass_below(stripe_.max_sample + 1);
    for (int half = 1 << (stripe_.depth() - 1); half > 0; half /= 2) {
      const int middle = low + half;
      if (middle > stripe_.max_sample) continue;
      const std::int64_t mass = distribution.mass_below(middle);
      const int odds = logarithm(high_mass - mass) - logarithm(mass - low_mass);
      if (code_halving({middle, half}, clamp_magnitude(odds, Corrector::kMaxOdds),
                       sample >= middle)) {
        low = middle;
        low_mass = mass;
      } else {
        high_mass = mass;
      }
    }
    return low;
  }

  bool code_halving(Halving halving, int odds, bool upper) {
    // Most halvings are foregone conclusions, and not worth the corrector's time.
    if (std::abs(odds) >= 10 * 256) return code_decision(odds, upper);
    upper = code_decision(corrector_->correct(halving, odds), upper);
    corrector_->learn(upper);
    return upper;
  }

  bool code_decision(int odds, bool bit) {
    const auto probability = logistic(odds << 12) >> (30 - kProbabilityBits);
    return coder_.template code<kProbabilityBits>(probability, bit);
  }

  // Quick at first, to get to know the image, and then ever more careful.
  int learning_rate() const {
    return 24 + static_cast<int>((std::int64_t{100} << 16) / (pels_learned_ + (1 << 16)));
  }

  static constexpr int kRunClasses = 12;

  Coder& coder_;
  Stripe stripe_;
  VectorTarget target_;
  std::unique_ptr<Network> network_;
  std::unique_ptr<Corrector> corrector_;
  FlatOdds flat_odds_[kRunClasses][Match::kStrengths][2];
  std::uint64_t flat_run_ = 0;
  std::int64_t pels_learned_ = 0;
};

template <typename Coder, typename Stripe>
void code_stripe(Coder& coder, Stripe stripe, const ModelSettings& settings) {
  if (stripe.bilevel()) {
    throw Error(ErrorKind::invalid_argument, "the gray-mix model cannot code a bilevel image");
  }
  StripeCoder(coder, stripe, settings.target).code();
}

}  // namespace
}  // namespace gray_mix

// Every stripe has to learn the image anew, so small pages stay whole. Others get an even number of
// stripes, which keeps two threads busy to the end.
int gray_mix_stripe_rows(const RasterShape& plane) {
  constexpr std::size_t kMostPelsWhole = std::size_t{1} << 21;
  constexpr std::size_t kMostPelsInTwo = std::size_t{10} << 20;
  if (plane.pels() <= kMostPelsWhole) return plane.height;
  const std::size_t stripes = 2 * divide_up(plane.pels(), kMostPelsInTwo);
  return static_cast<int>(divide_up<std::size_t>(plane.height, stripes));
}

Bytes encode_gray_mix(RasterView stripe, const ModelSettings& settings) {
  RangeEncoder encoder;
  gray_mix::code_stripe(encoder, stripe, settings);
  return encoder.finish();
}

void decode_gray_mix(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  RangeDecoder decoder(code);
  gray_mix::code_stripe(decoder, stripe, settings);
  decoder.finish();
}

void measure_gray_mix(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  gray_mix::CostMeter meter(costs);
  gray_mix::code_stripe(meter, stripe, settings);
}

}  // namespace qcodec
