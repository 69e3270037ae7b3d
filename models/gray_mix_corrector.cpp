#include "models/gray_mix_corrector.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "models/gray_mix_contexts.h"
#include "models/gray_mix_math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/gray_mix_corrector.cpp"
#include <hwy/foreach_target.h>  // Must come before the header below.

#include "models/gray_mix_pairs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {
namespace {

// One lane for each context. The spare ones stay empty and count for nothing.
using Lanes = std::array<std::int32_t, 16>;

constexpr int kOne = 1 << 14;
constexpr int kMaxWeight = 4 << 20;

// A tally moves by about 2/3, 2/5, 2/7 and so on of its error, which makes it the mean of all it
// has seen. A step of 0 marks a tally that has seen nothing.
constexpr int kFirstStep = kOne * 2 / 3;
constexpr int kSecondStep = kOne * 2 / 5;

HWY_INLINE Vector times(Vector a, Vector b) { return round_shift_lanes<14>(hn::Mul(a, b)); }
HWY_INLINE Vector square(Vector a) { return times(a, a); }
HWY_INLINE Vector eighth_power(Vector a) { return square(square(square(a))); }

// The Q8 logit of a mean x: 3 x + 4 x^9 is close, and needs no table.
HWY_INLINE Vector logit_of(Vector mean) {
  return round_shift_lanes<20>(
      hn::Mul(mean, hn::Add(all(3 * kOne), hn::ShiftLeft<2>(eighth_power(mean)))));
}

// 2 P(upper) - 1 in Q14.
int mean_of(int odds) { return static_cast<int>(logistic(odds << 12) >> 15) - kOne; }

class Mixer final : public Corrector {
 public:
  explicit Mixer(const RasterShape& stripe) : contexts_(stripe) {}

  void start_pel(const Forecast& forecast) override {
    contexts_.start_pel(forecast, benefit_ >= 4 * 4096);
    strong_match_ = forecast.match.strength >= 4;
  }

  int correct(Halving halving, int odds) override {
    contexts_.find(halving, tallies_);
    means_ = {};
    states_ = {};
    for (int i = 0; i < Contexts::kCount; ++i) {
      means_[i] = tallies_[i]->means;
      states_[i] = tallies_[i]->state;
    }
    const auto known = [&](int i) {
      return (states_[i] & 0xFFFF) == contexts_.checks()[i] ? 1 : 0;
    };
    weights_ = &weight_sets_[(states_[5] != 0 && known(5)) + (states_[7] != 0 && known(7)) +
                             (strong_match_ ? 1 : 0)];

    Vector sums = all(0);
    for (int lane = 0; lane < 16; lane += kLanes) {
      consult(lane, odds);
      for (int i = 0; i < kInputs; ++i) {
        const Vector weight = hn::ShiftRight<8>(load(&(*weights_)[i][lane]));
        sums = hn::Add(sums, round_shift_lanes<4>(hn::Mul(weight, load(&inputs_[i][lane]))));
      }
    }
    odds_ = odds;
    const int correction = round_shift(hn::GetLane(hn::SumOfLanes(Tag(), sums)), 8);
    corrected_odds_ = clamp_magnitude(odds + correction, kMaxOdds);
    return corrected_odds_;
  }

  void learn(bool upper) override {
    const int answer = upper ? kOne : -kOne;
    const int expected = mean_of(odds_);
    const int error = answer - mean_of(corrected_odds_);
    // The more the corrections have been helping, the faster the weights may move.
    benefit_ += logarithm(2 * kOne + 1 - std::abs(error)) -
                logarithm(2 * kOne + 1 - std::abs(answer - expected)) - round_shift(benefit_, 12);
    const int rate = std::clamp(benefit_ >> 10, 0, 48) + 4;
    const Vector push = all(round_shift(error * rate, 6));

    for (int lane = 0; lane < 16; lane += kLanes) {
      for (int i = 0; i < kInputs; ++i) {
        std::int32_t* weight = &(*weights_)[i][lane];
        const Vector change = round_shift_lanes<11>(hn::Mul(push, load(&inputs_[i][lane])));
        store(clamp_lanes(hn::Add(load(weight), change), -kMaxWeight, kMaxWeight), weight);
      }
      update_tallies(lane, answer, expected);
    }
    for (int i = 0; i < Contexts::kCount; ++i) *tallies_[i] = {means_[i], states_[i]};
  }

 private:
  // Two opinions, each shared out by whether its tally is young, old or in between.
  static constexpr int kInputs = 6;
  using Weights = std::array<Lanes, kInputs>;  // Q20.

  HWY_INLINE void consult(int lane, int odds) {
    const Vector state = load(&states_[lane]);
    const auto ours = hn::Eq(hn::And(state, all(0xFFFF)), load(contexts_.checks() + lane));
    const Vector means = hn::IfThenElseZero(ours, load(&means_[lane]));
    const Vector step = hn::IfThenElseZero(ours, seconds(state));
    store(means, &means_[lane]);
    store(step, &steps_[lane]);

    const Vector youth = hn::ShiftRight<1>(hn::Mul(step, all(5)));
    const Vector young = square(youth);
    const Vector old = eighth_power(hn::Sub(all(kOne), youth));
    const Vector between = hn::Sub(all(kOne), hn::Add(young, old));
    const Vector observed = logit_of(firsts(means));
    const Vector opinions[] = {
        hn::Sub(observed, logit_of(seconds(means))),
        hn::IfThenZeroElse(hn::Eq(step, all(0)), hn::Sub(observed, all(odds)))};
    for (int i = 0; i < 2; ++i) {
      store(times(opinions[i], young), &inputs_[3 * i][lane]);
      store(times(opinions[i], between), &inputs_[3 * i + 1][lane]);
      store(times(opinions[i], old), &inputs_[3 * i + 2][lane]);
    }
  }

  HWY_INLINE void update_tallies(int lane, int answer, int expected) {
    const auto fresh = hn::Eq(load(&steps_[lane]), all(0));
    const Vector step = hn::IfThenElse(fresh, all(kFirstStep), load(&steps_[lane]));
    const auto approach = [&](Vector mean, int target) HWY_ATTR {
      return hn::Add(mean, times(hn::Sub(all(target), mean), step));
    };
    const Vector means = load(&means_[lane]);
    store(make_pairs(approach(firsts(means), answer), approach(seconds(means), expected)),
          &means_[lane]);
    // Rounding ends the decline at about 1/180.
    const Vector next = hn::IfThenElse(
        fresh, all(kSecondStep), hn::Sub(step, times(square(step), hn::Sub(all(kOne), step))));
    store(make_pairs(load(contexts_.checks() + lane), next), &states_[lane]);
  }

  Contexts contexts_;
  alignas(64) std::array<Weights, 4> weight_sets_{};
  int benefit_ = 0;
  bool strong_match_ = false;

  // Of the current halving.
  Contexts::Tallies tallies_{};
  Weights* weights_ = nullptr;
  alignas(64) Lanes means_{};
  alignas(64) Lanes states_{};
  alignas(64) Lanes steps_{};
  alignas(64) std::array<Lanes, kInputs> inputs_{};  // Q8 logits.
  int odds_ = 0;
  int corrected_odds_ = 0;
};

std::unique_ptr<Corrector> create_mixer(const RasterShape& stripe) {
  return std::make_unique<Mixer>(stripe);
}

}  // namespace
}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::gray_mix {

std::unique_ptr<Corrector> Corrector::create(const RasterShape& stripe, VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, create_mixer)(stripe);
}

}  // namespace qcodec::gray_mix
#endif
