#pragma once

#include <array>
#include <cstdint>

#include "models/gray_mix/math.h"
#include "models/gray_mix/network.h"

namespace qcodec::gray_mix {

// A rough idea of a pel, in Q6 samples. The network's inputs and outputs are all relative to it, so
// one set of weights serves every depth, brightness and contrast.
struct Guess {
  int centre = 0;
  int spread = 1;
};

// The network's outputs taken as a mixture of logistic distributions. The lowest and the highest
// sample each take in the tail beyond them, since that is where clipped values end up.
class Distribution {
 public:
  Distribution(const Network::Outputs& outputs, Guess guess, int max_sample);

  // The probability of all samples below this one, in Q45 or so. It rises with every sample, from
  // 0 to max_sample + 1.
  std::int64_t mass_below(int sample) const {
    std::int64_t mass = least_mass_ * sample;
    for (const Component& component : components_) {
      mass += component.share * logistic(logit_below(component, sample));
    }
    return mass;
  }

  // How the outputs should move to make `sample` likelier.
  Network::Gradients gradients(int sample) const;

 private:
  static constexpr int kComponents = 3;

  struct Component {
    std::int64_t share;  // Q15.
    std::int64_t mean;   // Q6 samples.
    std::int64_t slope;  // Q26 logits for each Q6 sample.
    int sharpness;       // Q8: the logarithm of the slope in logits for each spread.
  };

  // Q20, at the lower edge of `sample`.
  int logit_below(const Component& component, int sample) const {
    if (sample == 0) return -kMaxLogit;
    if (sample > max_sample_) return kMaxLogit;
    const int edge = (2 * sample - 1) << (kSampleBits - 1);
    return clamp_magnitude((edge - component.mean) * component.slope >> 9, kMaxLogit);
  }

  std::array<Component, kComponents> components_{};
  int max_sample_;
  std::int64_t least_mass_;
};

}  // namespace qcodec::gray_mix
