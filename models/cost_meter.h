#pragma once

#include <cmath>
#include <cstdint>

#include "codec/q_coder.h"
#include "models/cost_map.h"

namespace qcodec {

// A Q-Coder that writes nothing, and books what each decision would cost to its pel.
template <typename StateType>
class CostMeter {
 public:
  using State = StateType;
  static constexpr bool kDecoding = false;

  CostMeter(CostMap& costs, int width) : costs_(&costs), width_(width) {}

  void start_line(int x, int y) { line_ = std::int64_t{y} * width_ + x; }
  void locate(int x) { position_ = line_ + x; }

  bool code(State& state, bool bit) {
    const bool lps = bit != state.mps();
    const int before = interval_;
    interval_ = lps ? state.qe() : before - state.qe();
    costs_->add(static_cast<int>(position_ % width_), static_cast<int>(position_ / width_),
                std::log2(static_cast<double>(before) / interval_));
    interval_ < kQMinInterval ? state.renormalise(lps) : state.spend(state.qe());
    while (interval_ < kQMinInterval) interval_ <<= 1;
    ++position_;
    return bit;
  }

 private:
  CostMap* costs_;
  int width_;
  std::int64_t line_ = 0;  // In raster order.
  std::int64_t position_ = 0;
  int interval_ = kQMinInterval;
};

}  // namespace qcodec
