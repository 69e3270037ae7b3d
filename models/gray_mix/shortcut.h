#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "models/gray_mix/forecaster.h"

namespace qcodec::gray_mix {

// Keeps score of the obvious samples, which spare margins and exact repeats the whole model.
class Shortcut {
 public:
  static constexpr int kProbabilityBits = 22;

  // How often the pel was the obvious one.
  class Score {
   public:
    // In a smooth but noisy image, a flat spot is only chance, and the network knows better.
    bool reliable() const { return mean_ >= kReliable; }

    int probability() const {
      return std::min(mean_ >> (30 - kProbabilityBits), (1 << kProbabilityBits) - 4);
    }

    void add(bool hit) {
      mean_ += static_cast<int>((hit ? kCertain : 0) - mean_) / divisor_;
      divisor_ = std::min(divisor_ + 1, kMaxDivisor);
    }

   private:
    static constexpr int kReliable = kCertain - kCertain / 64;
    static constexpr int kMaxDivisor = 4096;

    int mean_ = kReliable;  // Q30.
    int divisor_ = 4;
  };

  Score& score(const Obvious& obvious) { return scores_[obvious.kind][std::bit_width(run_)]; }

  // Takes every pel, whether or not its sample was obvious.
  void learn(const Obvious& obvious, int sample) {
    const bool hit = sample == obvious.sample;
    if (obvious.exists()) score(obvious).add(hit);
    run_ = hit ? std::min(run_ + 1, kMaxRun) : 0;
  }

 private:
  static constexpr unsigned kMaxRun = 2048;

  Score scores_[Obvious::kKinds][std::bit_width(kMaxRun) + 1];
  unsigned run_ = 0;  // Of hits.
};

}  // namespace qcodec::gray_mix
