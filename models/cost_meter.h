#pragma once

#include <utility>

#include "codec/binary_coders.h"
#include "models/cost_map.h"

namespace qcodec {

// The encoder itself, which also books what it spends. So a map adds up to the code string.
template <typename Encoder>
class CostMeter : public Encoder {
 public:
  explicit CostMeter(CostMap& costs) : costs_(&costs) {}

  // Books to this pel all that was coded since the last call.
  void charge_to(int x, int y) {
    const double before = std::exchange(length_, this->length());
    costs_->add(x, y, length_ - before);
  }

 private:
  CostMap* costs_;
  double length_ = this->length();
};

// For a model that codes one decision for each pel, in raster order. It skips no runs.
template <BinaryCoder Encoder>
class PelMeter {
 public:
  using State = typename Encoder::State;
  static constexpr bool kDecoding = false;

  PelMeter(CostMap& costs, int width) : meter_(costs), width_(width) {}

  bool code(State& state, bool pel) {
    meter_.code(state, pel);
    meter_.charge_to(x_, y_);
    if (++x_ == width_) {
      x_ = 0;
      ++y_;
    }
    return pel;
  }

 private:
  CostMeter<Encoder> meter_;
  int width_;
  int x_ = 0;
  int y_ = 0;
};

}  // namespace qcodec
