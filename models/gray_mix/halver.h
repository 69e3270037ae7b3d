#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>

#include "models/gray_mix/corrector.h"
#include "models/gray_mix/distribution.h"
#include "models/gray_mix/level_bias.h"
#include "models/gray_mix/math.h"

namespace qcodec::gray_mix {

// Codes a sample by halving the range that it lies in, from its top bit down.
class Halver {
 public:
  Halver(const RasterShape& stripe, VectorTarget target)
      : stripe_(stripe),
        level_bias_(stripe.max_sample),
        corrector_(Corrector::create(stripe, target)) {}

  // The corrector takes a third of the time, and does little for most scans and photographs. Where
  // it has not been paying, it gets only a short trial now and then.
  void start_pel(const Forecast& forecast) {
    correcting_ =
        benefit_ >= kEnoughBenefit || pels_ % kTrialPeriod < kTrialPels || pels_ < kFirstTrialPels;
    ++pels_;
    if (correcting_) corrector_->start_pel(forecast);
  }

  // Encoding, `sample` is coded. Decoding, it is ignored and the decoded value returned.
  template <typename Coder>
  int code(Coder& coder, const Distribution& distribution, int sample) {
    int low = 0;
    std::int64_t low_mass = distribution.mass_below(0);
    std::int64_t high_mass = distribution.mass_below(stripe_.max_sample + 1);
    for (int half = 1 << (stripe_.depth() - 1); half > 0; half /= 2) {
      const int middle = low + half;
      if (middle > stripe_.max_sample) continue;
      const std::int64_t mass = distribution.mass_below(middle);
      const int odds = logarithm(high_mass - mass) - logarithm(mass - low_mass);
      const bool upper = code_halving(coder, {middle, half}, odds, sample >= middle);
      low = upper ? middle : low;
      low_mass = upper ? mass : low_mass;
      high_mass = upper ? high_mass : mass;
    }
    return low;
  }

 private:
  static constexpr int kProbabilityBits = 22;
  static constexpr int kMaxOdds = 20 * 256;
  static constexpr int kCertainOdds = 9 * 256;
  static constexpr int kEnoughBenefit = 24 * 256;
  static constexpr std::uint64_t kFirstTrialPels = 8192;
  static constexpr std::uint64_t kTrialPeriod = 4099;  // A prime, so that trials move across rows.
  static constexpr std::uint64_t kTrialPels = 256;

  static int probability(int odds) {
    return static_cast<int>(logistic(clamp_magnitude(odds, kMaxOdds) << 12) >>
                            (30 - kProbabilityBits));
  }

  static int in_q15(int probability) { return probability >> (kProbabilityBits - 15); }

  template <typename Coder>
  bool code_halving(Coder& coder, Halving halving, int odds, bool upper) {
    // Many halvings are all but certain, with nothing to learn.
    if (std::abs(odds) >= kCertainOdds) {
      return coder.template code<kProbabilityBits>(probability(odds), upper);
    }
    odds += level_bias_.odds(halving.middle);
    const int expected = probability(odds);
    const int corrected =
        correcting_ ? probability(odds + corrector_->correct(halving, odds)) : expected;
    upper = coder.template code<kProbabilityBits>(corrected, upper);

    level_bias_.learn(halving.middle, in_q15(expected), upper);
    if (correcting_) {
      corrector_->learn(upper, in_q15(expected), in_q15(corrected));
      const auto score = [upper](int chance) {
        return logarithm(upper ? chance : (1 << kProbabilityBits) - chance);
      };
      benefit_ += score(corrected) - score(expected) - round_shift(benefit_, 12);
    }
    return upper;
  }

  RasterShape stripe_;
  LevelBias level_bias_;
  std::unique_ptr<Corrector> corrector_;
  std::uint64_t pels_ = 0;
  int benefit_ = 0;  // The Q8 bits that the corrector saved in about the last 4096 halvings.
  bool correcting_ = false;
};

}  // namespace qcodec::gray_mix
