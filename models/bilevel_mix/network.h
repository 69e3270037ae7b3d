#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/bilevel_mix/features.h"
#include "models/bilevel_mix/logistic.h"
#include "models/cpu/vector_target.h"

namespace qcodec::bilevel_mix {

// A network with one hidden layer, which keeps learning as it codes. Its inputs are choices, so the
// first layer is a sum of rows of weights. The hidden units are rectified (ReLU). Their weights in
// the logit are again a sum of chosen rows.
class PelNetwork {
 public:
  static constexpr int kUnits = 32;
  static constexpr int kTableOne = 128;  // A weight of 1 in the built-in table.

  struct alignas(64) Row {
    std::array<std::int16_t, kUnits> units;
  };

  // What a prediction leaves for learning from it.
  struct Activity {
    std::array<Row, kScreenSpan> hidden;  // In 2^-12, as are the input rows.
    std::array<Row, kScreenSpan> output;  // In 2^-13.
    std::array<Row, kScreenSpan> input_remainders;
    std::array<Row, kScreenSpan> output_remainders;
  };

  // The error times each layer's rate of learning.
  struct Gains {
    std::int16_t input;
    std::int16_t output;
  };

  // The rates of learning start `first_boost` times higher again, and decay to these.
  struct Schedule {
    Gains text;  // For an error of 1.
    Gains screen;
    int first_boost;
    int fraction_bits;  // That steps have beyond a weight's last bit.
  };

  struct Design {
    RowCounts counts;
    Schedule schedule;
  };

  // `table` holds a signed byte for each unit of each built-in row.
  PelNetwork(const Design& design, ByteView table, VectorTarget target);

  void start_page(bool screened);

  // The probability of ink, from 1 to 0xFFFF.
  std::uint32_t predict(const Features& features) {
    const std::uint32_t probability =
        squash((forward_(rows_.data(), features, activity_) + 8) >> 4);
    probability_ = static_cast<int>(probability);
    return probability;
  }

  // Call after each prediction. Small errors accumulate, and the one that reaches kLeastError takes
  // a whole step: the same on average, in a fraction of the time.
  void learn(const Features& features, bool pel) {
    const int size = pel ? 0x10000 - probability_ : probability_;
    if (size >= kLeastError) return take_step(features, pel, size);
    pending_error_ += size;
    if (pending_error_ < kLeastError) return;
    pending_error_ -= kLeastError;
    take_step(features, pel, kLeastError);
  }

 private:
  static constexpr int kLeastError = 0x2000;

  void load_rows(int end);
  void take_step(const Features& features, bool pel, int size);

  ByteView table_;
  RowCounts counts_;
  Schedule schedule_;
  int (*forward_)(const Row*, const Features&, Activity&);
  void (*backward_)(Row*, const Features&, Activity&, Gains, int);
  std::vector<Row> rows_;
  Activity activity_{};
  int probability_ = 0;
  int pending_error_ = 0;
  int steps_ = 0;
};

// That of bilevel-mix-2.
inline PelNetwork::Design network_design() {
  return {row_counts(),
          {.text = {50, 30}, .screen = {50, 100}, .first_boost = 4, .fraction_bits = 4}};
}

}  // namespace qcodec::bilevel_mix
