#include "models/gray_mix/distribution.h"

#include <algorithm>

#include "models/gray_mix/math.h"

namespace qcodec::gray_mix {
namespace {

// Each component has three outputs.
enum Output { kShare, kMean, kSharpness, kOutputsEach };

constexpr int kMaxSharpness = 6 * 256;
constexpr std::int64_t kLn2 = 710;  // Q10.

// The interval of one component's logistic function that a sample takes up.
class Interval {
 public:
  Interval() = default;
  Interval(int low, int high)
      : low_(low), high_(high), below_(logistic(low)), above_(kCertain - logistic(high)) {}

  // Q30, and never 0.
  std::int64_t mass() const { return kCertain - above_ - below_ + 1; }

  // The derivatives of ln(mass), by the mean in Q15 and by the logarithm of the slope in Q10. As
  // the mass is also logistic(high) logistic(-low) (1 - 2^-width), neither needs a division by it,
  // and neither vanishes far out in the tails.
  std::int64_t by_mean() const { return (below_ - above_) >> 15; }

  std::int64_t by_sharpness() const {
    const int width = std::clamp(high_ - low_, 1 << 10, kMaxLogit);
    const std::int64_t beyond = logistic(-width);
    const std::int64_t edges = (high_ * above_ - low_ * below_) >> 30;
    return (edges + width * beyond / (kCertain - 2 * beyond)) * kLn2 >> 20;
  }

 private:
  int low_ = 0;
  int high_ = 0;
  std::int64_t below_ = 0;
  std::int64_t above_ = 0;
};

}  // namespace

Distribution::Distribution(const Network::Outputs& outputs, Guess guess, int max_sample)
    : max_sample_(max_sample), least_mass_((std::int64_t{1} << 30) / max_sample) {
  int highest = outputs[kShare];
  for (int i = 1; i < kComponents; ++i) {
    highest = std::max(highest, outputs[kOutputsEach * i + kShare]);
  }
  const int log_spread = logarithm(guess.spread);
  std::int64_t total = 0;
  for (int i = 0; i < kComponents; ++i) {
    const std::int32_t* own = &outputs[kOutputsEach * i];
    Component& component = components_[i];
    component.share = power(std::max(15 * 256 + ((own[kShare] - highest) >> 2), 2 * 256));
    component.mean = guess.centre + round_shift(std::int64_t{own[kMean]} * guess.spread, 11);
    component.sharpness = clamp_magnitude((own[kSharpness] >> 2) + 256 * i, kMaxSharpness);
    component.slope = power(29 * 256 + component.sharpness - log_spread);
    total += component.share;
  }
  for (Component& component : components_) component.share = (component.share << 15) / total;
}

Network::Gradients Distribution::gradients(int sample) const {
  std::array<Interval, kComponents> intervals;
  std::int64_t total = 0;
  for (int i = 0; i < kComponents; ++i) {
    const Component& component = components_[i];
    intervals[i] = {logit_below(component, sample), logit_below(component, sample + 1)};
    total += component.share * intervals[i].mass();
  }

  Network::Gradients gradients{};
  for (int i = 0; i < kComponents; ++i) {
    const Component& component = components_[i];
    const std::int64_t posterior = (component.share * intervals[i].mass() << 15) / total;
    std::int64_t sharper = posterior * intervals[i].by_sharpness();
    // At a limit, this gradient would only make the weights grow.
    if (component.sharpness == (sharper > 0 ? kMaxSharpness : -kMaxSharpness)) sharper = 0;

    const auto set = [&](Output output, std::int64_t value, int surplus_bits) {
      gradients[kOutputsEach * i + output] =
          clamp_magnitude(round_shift(value, surplus_bits), Network::kMaxGradient);
    };
    set(kShare, posterior - component.share, 6);
    set(kMean, posterior * intervals[i].by_mean() * power(component.sharpness + 12 * 256), 34);
    set(kSharpness, sharper, 16);
  }
  return gradients;
}

}  // namespace qcodec::gray_mix
