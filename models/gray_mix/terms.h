#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/compiler.h"
#include "models/gray_mix/canvas.h"
#include "models/gray_mix/math.h"

namespace qcodec::gray_mix {

// What the least-squares predictors work on, in Q6 samples.
//
// Term 0 is what they predict: the pel, less the mean of W and N. Term i is neighbour i less its
// parent, an adjacent neighbour that is nearer. Such differences are far less correlated than the
// pels, so fits converge quickly. Far terms are made smaller, and so are slower to gain weight.
class Terms {
 public:
  static constexpr int kWeightBits = 12;
  static constexpr int kMaxWeight = (4 << kWeightBits) - 1;

  // Leaves term 0 at zero.
  void set_neighbours(const Neighbourhood& pels) {
    origin_ = (pels[kW] + pels[kN]) << (kSampleBits - 1);
    QCODEC_UNROLL(48)
    for (int i = 0; i < kNeighbourCount; ++i) terms_[i] = (pels[i] - pels[kParents[i]]) * kGains[i];
  }

  void set_sample(int sample) {
    terms_[0] = (sample << kSampleBits) - origin_;
    std::int64_t energy = kLeastEnergy;
    for (std::size_t block = 0; block < energies_.size(); ++block) {
      const int* const terms = &terms_[16 * block];
      for (int i = 0; i < 16; ++i) energy += std::int64_t{terms[i]} * terms[i];
      energies_[block] = energy;
    }
  }

  template <std::size_t Size>
  int predict(const std::array<std::int32_t, Size>& weights) const {
    std::int64_t sum = 0;
    for (std::size_t i = 0; i < Size; ++i) sum += std::int64_t{terms_[i]} * weights[i];
    return origin_ + static_cast<int>(round_shift(sum, kWeightBits));
  }

  // Scales the first terms to a length just under 2^(log_length / 256), so that busy and calm pels
  // have the same weight in a fit. Those that were predicted badly, or are all but flat, get less.
  template <std::size_t Size>
  void normalise(std::int64_t error, int log_length, std::array<std::int16_t, Size>& out) const {
    const std::int64_t energy = energies_[Size / 16 - 1] + 8 * error * error;
    const auto factor =
        static_cast<std::int32_t>(power(log_length - logarithm(energy) / 2 + 24 * 256 - 8));
    for (std::size_t i = 0; i < Size; ++i)
      out[i] = round_shift(std::int64_t{terms_[i]} * factor, 24);
  }

 private:
  static constexpr std::int64_t kLeastEnergy = 32 << 2 * kSampleBits;

  // The first of the nearer neighbours that lie closest.
  static constexpr Neighbourhood kParents = [] {
    Neighbourhood parents{};
    for (int i = 1; i < kNeighbourCount; ++i) {
      const auto distance = [i](int j) {
        return Step{kNeighbours[i].dx - kNeighbours[j].dx, kNeighbours[i].dy - kNeighbours[j].dy}
            .squared();
      };
      for (int j = 1; j < i; ++j) parents[i] = distance(j) < distance(parents[i]) ? j : parents[i];
    }
    return parents;
  }();

  // 64 over the distance to the power of 2/3.
  static constexpr Neighbourhood kGains = [] {
    Neighbourhood gains{};
    for (int i = 0; i < kNeighbourCount; ++i) {
      gains[i] = power(6 * 256 - logarithm(kNeighbours[i].squared()) / 3);
    }
    return gains;
  }();

  alignas(64) Neighbourhood terms_{};
  std::array<std::int64_t, kNeighbourCount / 16> energies_{};  // Of the first 16, 32 and 48.
  int origin_ = 0;
};

}  // namespace qcodec::gray_mix
