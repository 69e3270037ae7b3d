#pragma once

#include <cmath>

#include "codec/q_estimator.h"
#include "models/cost_map.h"

namespace qcodec {

// A Q-Coder that writes nothing, and books what each decision would cost to its pel. It skips
// nothing, so it meets the pels one by one in raster order.
template <typename StateType>
class CostMeter {
 public:
  using State = StateType;
  static constexpr bool kDecoding = false;

  CostMeter(CostMap& costs, int width) : costs_(&costs), width_(width) {}

  bool code(State& state, bool bit) {
    const bool lps = bit != state.mps();
    const int before = interval_;
    interval_ = lps ? state.qe() : before - state.qe();
    costs_->add(x_, y_, std::log2(static_cast<double>(before) / interval_));
    update(state, lps, interval_ < kQMinInterval);
    while (interval_ < kQMinInterval) interval_ <<= 1;
    if (++x_ == width_) {
      x_ = 0;
      ++y_;
    }
    return bit;
  }

 private:
  CostMap* costs_;
  int width_;
  int x_ = 0;
  int y_ = 0;
  int interval_ = kQMinInterval;
};

}  // namespace qcodec
