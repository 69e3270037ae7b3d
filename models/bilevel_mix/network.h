#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/bilevel_mix/features.h"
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
  };

  // The error times each layer's rate of learning.
  struct Gains {
    std::int16_t input;
    std::int16_t output;
  };

  // `table` holds a signed byte for each unit of each built-in row.
  PelNetwork(ByteView table, bool screened, VectorTarget target);

  // The probability of ink, from 1 to 0xFFFF.
  std::uint32_t predict(const Features& features);

  // Call after each prediction.
  void learn(const Features& features, bool pel);

 private:
  int (*forward_)(const Row*, const Features&, Activity&);
  void (*backward_)(Row*, const Features&, const Activity&, Gains);
  std::vector<Row> rows_;
  Activity activity_{};
  int probability_ = 0;
  int pending_error_ = 0;
  int steps_ = 0;
};

}  // namespace qcodec::bilevel_mix
