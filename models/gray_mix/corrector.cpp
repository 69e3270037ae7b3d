#include "models/gray_mix/corrector.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "models/gray_mix/math.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/gray_mix/corrector.cpp"
#include <hwy/foreach_target.h>  // Must come before the headers below.

#include "models/gray_mix/contexts-inl.h"
#include "models/gray_mix/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {
namespace {

// One lane for each context. The spare ones stay empty and count for nothing.
using Lanes = std::array<std::int32_t, 16>;

constexpr int kContexts = SideContexts::kCount + ValueContexts::kCount;
constexpr int kOne = 32767;  // As near as Q15 gets.

// A tally moves by about 2/3, 2/5, 2/7 and so on of its error, which makes it the mean of all it
// has seen. A step of 0 marks a tally that has seen nothing.
constexpr int kFirstStep = kOne * 2 / 3;
constexpr int kSecondStep = kOne * 2 / 5;

HWY_INLINE Vector square(Vector pair) { return pairs::scale(pair, pair); }
HWY_INLINE Vector eighth_power(Vector pair) { return square(square(square(pair))); }

// The Q9 logits of Q14 means x. 3 x + 4 x^9 is close, and needs no table.
HWY_INLINE Vector logits_of(Vector means) {
  const Vector x = pairs::add(means, means);
  return pairs::scale(x, pairs::add(both(3 * 512), pairs::scale(eighth_power(x), both(4 * 512))));
}

class Mixer final : public Corrector {
 public:
  explicit Mixer(const RasterShape& stripe) : by_value_(stripe) {}

  void start_pel(const Forecast& forecast) override {
    by_value_.start_pel(forecast, &checks_[SideContexts::kCount]);
    by_side_.start_pel(forecast);
    strong_match_ = forecast.match.strength >= Match::kStrong;
  }

  int correct(Halving halving, int odds) override {
    by_side_.find(halving, tallies_.data());
    by_value_.find(halving, &tallies_[SideContexts::kCount]);
    for (int i = 0; i < kContexts; ++i) {
      means_[i] = tallies_[i]->means;
      states_[i] = tallies_[i]->state;
    }
    weights_ = &weight_sets_[known(ValueContexts::kTwo) + known(ValueContexts::kFour) +
                             (strong_match_ ? 1 : 0)];
    Vector sums = all(0);
    for (int lane = 0; lane < 16; lane += kLanes) {
      set_inputs(lane, odds);
      Vector sum = all(0);
      for (int age = 0; age < kAges; ++age) {
        sum += pairs::dot(load(&(*weights_)[age][lane]), load(&inputs_[age][lane]));
      }
      sums += hn::ShiftRight<5>(sum);
    }
    return round_shift(hn::GetLane(hn::SumOfLanes(kInts, sums)), 9);
  }

  void learn(bool upper, int expected, int corrected) override {
    const int error = round_shift((upper ? 32768 : 0) - corrected, 5);
    for (int lane = 0; lane < 16; lane += kLanes) {
      for (int age = 0; age < kAges; ++age) {
        std::int32_t* weights = &(*weights_)[age][lane];
        store(pairs::add(load(weights), pairs::scale(load(&inputs_[age][lane]), both(error))),
              weights);
      }
      update_tallies(lane, all(upper ? 16383 : -16383, std::max(expected - 16384, -16383)));
    }
    for (int i = 0; i < kContexts; ++i) *tallies_[i] = {new_means_[i], new_states_[i]};
  }

 private:
  // A context gives a pair of corrections, which are shared out by whether its tally is young, old
  // or in between. The weights thus learn how far to trust a tally of any age.
  static constexpr int kAges = 3;
  using ByAge = std::array<Lanes, kAges>;

  int known(ValueContexts::Context context) const {
    const int lane = SideContexts::kCount + context;
    return states_[lane] != 0 && (states_[lane] & 0xFFFF) == checks_[lane] ? 1 : 0;
  }

  QCODEC_STAGE void set_inputs(int lane, int odds) {
    const Vector state = load(&states_[lane]);
    const auto ours = low_half(state) == load(&checks_[lane]);
    const Vector means = hn::IfThenElseZero(ours, load(&means_[lane]));
    const Vector step = hn::IfThenElseZero(ours, pairs::twice(high_half(state)));
    store(means, &new_means_[lane]);
    store(step, &steps_[lane]);

    // How far the answers were from what was expected then, and from what is expected now.
    const Vector logits = logits_of(means);
    const Vector expectations = high_half(logits) | all(0, 2 * odds);
    const Vector corrections =
        hn::IfThenZeroElse(step == all(0), pairs::subtract(pairs::twice(logits), expectations));

    const Vector recency = pairs::add(pairs::add(step, step), pairs::scale(step, both(1 << 14)));
    const Vector young = square(recency);
    const Vector old = eighth_power(pairs::subtract(both(kOne), recency));
    const Vector between = pairs::subtract(pairs::subtract(both(kOne), young), old);
    store(pairs::scale(corrections, young), &inputs_[0][lane]);
    store(pairs::scale(corrections, between), &inputs_[1][lane]);
    store(pairs::scale(corrections, old), &inputs_[2][lane]);
  }

  QCODEC_STAGE void update_tallies(int lane, Vector targets) {
    const auto fresh = load(&steps_[lane]) == all(0);
    const Vector step = hn::IfThenElse(fresh, both(kFirstStep), load(&steps_[lane]));
    const Vector means = load(&new_means_[lane]);
    store(pairs::add(means, pairs::scale(pairs::subtract(targets, means), step)),
          &new_means_[lane]);

    // Rounding ends the decline at about 1/256.
    const Vector decline = pairs::scale(square(step), pairs::subtract(both(kOne), step));
    const Vector next = hn::IfThenElse(fresh, both(kSecondStep), pairs::subtract(step, decline));
    store(pairs::join(load(&checks_[lane]), next), &new_states_[lane]);
  }

  SideContexts by_side_;
  ValueContexts by_value_;
  alignas(64) std::array<ByAge, 4> weight_sets_{};  // Pairs, in Q13.

  // Of the current pel.
  alignas(64) Lanes checks_{};
  bool strong_match_ = false;

  // Of the current halving.
  std::array<Tally*, kContexts> tallies_{};
  ByAge* weights_ = nullptr;
  alignas(64) Lanes means_{};
  alignas(64) Lanes states_{};
  alignas(64) Lanes steps_{};
  alignas(64) Lanes new_means_{};
  alignas(64) Lanes new_states_{};
  alignas(64) ByAge inputs_{};  // Pairs of Q9 logits.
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
