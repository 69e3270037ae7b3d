#include "models/gray_mix_distribution.h"

#include <algorithm>

#include "models/gray_mix_math.h"

namespace qcodec::gray_mix {
namespace {

// Each component has three outputs.
enum Output { kShare, kMean, kSharpness, kOutputsEach };

constexpr int kMaxSharpness = 6 * 256;
constexpr std::int64_t kLn2 = 710;  // Q10.

// The derivative of ln(logistic(high) - logistic(low)) by the logarithm of the slope, in Q10. As
// that difference is logistic(high) logistic(-low) (1 - 2^-width), it has three terms, none of
// which vanishes far out in the tails.
std::int64_t sharpness_gradient(int low, int high) {
  const int width = std::clamp(high - low, 1 << 10, kMaxLogit);
  const std::int64_t beyond = logistic(-width);
  const std::int64_t edges = (high * (kCertain - logistic(high)) - low * logistic(low)) >> 30;
  return (edges + width * beyond / (kCertain - 2 * beyond)) * kLn2 >> 20;
}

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

int Distribution::logit_below(const Component& component, int sample) const {
  if (sample == 0) return -kMaxLogit;
  if (sample > max_sample_) return kMaxLogit;
  const int edge = (2 * sample - 1) << (kSampleBits - 1);
  return clamp_magnitude((edge - component.mean) * component.slope >> 9, kMaxLogit);
}

std::int64_t Distribution::mass_below(int sample) const {
  std::int64_t mass = least_mass_ * sample;
  for (const Component& component : components_) {
    mass += component.share * logistic(logit_below(component, sample));
  }
  return mass;
}

Network::Gradients Distribution::gradients(int sample) const {
  std::array<int, kComponents> lows{};
  std::array<int, kComponents> highs{};
  std::array<std::int64_t, kComponents> masses{};
  std::int64_t total = 0;
  for (int i = 0; i < kComponents; ++i) {
    lows[i] = logit_below(components_[i], sample);
    highs[i] = logit_below(components_[i], sample + 1);
    masses[i] = components_[i].share * (logistic(highs[i]) - logistic(lows[i]) + 1);
    total += masses[i];
  }

  Network::Gradients gradients{};
  for (int i = 0; i < kComponents; ++i) {
    const Component& component = components_[i];
    const std::int64_t blame = (masses[i] << 15) / total;
    const std::int64_t side = (logistic(lows[i]) + logistic(highs[i]) - kCertain) >> 15;
    std::int64_t sharper = blame * sharpness_gradient(lows[i], highs[i]);
    // Pushing on a limit would only wind the weights up.
    if (component.sharpness == (sharper > 0 ? kMaxSharpness : -kMaxSharpness)) sharper = 0;

    const auto set = [&](Output output, std::int64_t value, int surplus_bits) {
      gradients[kOutputsEach * i + output] =
          clamp_magnitude(round_shift(value, surplus_bits), Network::kMaxGradient);
    };
    set(kShare, blame - component.share, 6);
    set(kMean, blame * side * power(component.sharpness + 12 * 256), 34);
    set(kSharpness, sharper, 16);
  }
  return gradients;
}

}  // namespace qcodec::gray_mix
