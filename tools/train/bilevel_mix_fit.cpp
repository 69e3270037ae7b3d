#include "tools/train/bilevel_mix_fit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <span>
#include <utility>

#include "codec/compiler.h"
#include "codec/fixed_log.h"
#include "models/bilevel_mix/logistic.h"
#include "models/bilevel_mix/network.h"

namespace qcodec::train {
namespace {

using bilevel_mix::Features;
using bilevel_mix::PelNetwork;

constexpr int kUnits = PelNetwork::kUnits;
constexpr float kMaxWeight = 127.0F / PelNetwork::kTableOne;
constexpr float kFirstNoise = 0.02F;
constexpr float kFirstOutput = 0.12F;
constexpr float kFirstEnergy = 20;
constexpr float kRate = 0.35F;
constexpr float kDecay = 0.003F;

struct alignas(64) Row : std::array<float, kUnits> {};

float dot(const Row& a, const Row& b) {
  std::array<float, 16> sums{};
  for (int i = 0; i < kUnits; i += 16) {
    for (int lane = 0; lane < 16; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (int lane = 0; lane < 4; ++lane)
    sums[lane] += sums[lane + 4] + (sums[lane + 8] + sums[lane + 12]);
  return sums[0] + sums[1] + (sums[2] + sums[3]);
}

// PelNetwork in floating point, learning by Adagrad with one rate for each row.
class FloatNetwork {
 public:
  explicit FloatNetwork(Random& random)
      : rows_(counts_.built_in), energies_(counts_.built_in, kFirstEnergy) {
    for (Row& row : rows_) {
      for (float& weight : row) weight = random.between(-1, 1) * kFirstNoise;
    }
    // The output rows start alike, so that a unit means the same whichever are chosen.
    for (int row = 0; row < counts_.outputs; ++row) {
      for (int i = 0; i < kUnits; ++i) rows_[row][i] += (i % 2 == 0 ? 1 : -1) * kFirstOutput;
    }
  }

  // Returns the example's cost before the step, in bits.
  double learn(const Example& example, float rate) {
    const Features& features = example.features;
    const Chosen inputs(features.inputs.data(), features.input_count);
    const Chosen outputs(features.outputs.data(), features.output_count);
    std::array<Row, bilevel_mix::kScreenSpan> hidden;
    std::array<Row, bilevel_mix::kScreenSpan> output;
    float logit = 0;
    for (int part = 0; part < features.span; ++part) {
      hidden[part] = sum(inputs, part);
      output[part] = sum(outputs, part);
      for (int i = 0; i < kUnits; ++i) {
        output[part][i] = hidden[part][i] > 0 ? output[part][i] : 0;
        hidden[part][i] = hidden[part][i] > 0 ? hidden[part][i] : 0;
      }
      logit += 64 * dot(hidden[part], output[part]);
    }
    const std::uint32_t of_ink =
        bilevel_mix::squash(static_cast<int>(logit + (logit < 0 ? -0.5F : 0.5F)));
    const float error = example.weight * (example.pel - static_cast<float>(of_ink) / 0x10000);
    for (int part = 0; part < features.span; ++part) {
      descend(inputs, part, output[part], error, rate);
      descend(outputs, part, hidden[part], error, rate);
    }
    const auto cost =
        fixed_log2(0x10000) - fixed_log2(example.pel != 0 ? of_ink : 0x10000 - of_ink);
    return static_cast<double>(example.weight * cost) / (1 << kLogFractionBits);
  }

  // Keeps the weights within the table's range, and applies weight decay.
  void shrink(float factor) {
    for (Row& row : rows_) {
      for (float& weight : row) weight = std::clamp(weight * factor, -kMaxWeight, kMaxWeight);
    }
  }

  Bytes table() const {
    Bytes table;
    for (const Row& row : rows_) {
      for (const float weight : row) {
        table.push_back(static_cast<std::uint8_t>(
            static_cast<int>(std::floor(weight * PelNetwork::kTableOne + 0.5F))));
      }
    }
    return table;
  }

 private:
  using Chosen = std::span<const std::uint16_t>;

  Row sum(Chosen chosen, int part) const {
    Row total{};
    for (const int row : chosen) {
      QCODEC_UNROLL(64)
      for (int i = 0; i < kUnits; ++i) total[i] += rows_[row + part][i];
    }
    return total;
  }

  void descend(Chosen chosen, int part, const Row& gradient, float error, float rate) {
    const Row slope = gradient;  // A copy can stay in registers while rows change.
    const float energy = error * error * dot(slope, slope);
    for (const int first_row : chosen) {
      const int row = first_row + part;
      energies_[row] += energy;
      const float step = error * rate / std::sqrt(energies_[row]);
      Row& weights = rows_[row];
      for (int i = 0; i < kUnits; ++i) weights[i] += step * slope[i];
    }
  }

  bilevel_mix::RowCounts counts_ = bilevel_mix::row_counts();
  std::vector<Row> rows_;
  std::vector<float> energies_;  // The sum of each row's squared gradients.
};

}  // namespace

void shuffle(std::vector<Example>& examples, std::size_t count, Random& random) {
  for (std::size_t i = 0; i < count; ++i)
    std::swap(examples[i], examples[i + random.below(examples.size() - i)]);
}

Bytes fit_weights(std::vector<Example> examples, int epochs, Random& random) {
  constexpr std::size_t kShrinkInterval = 1 << 16;
  FloatNetwork network(random);
  const auto steps = static_cast<float>(examples.size() * epochs);
  for (int epoch = 0; epoch < epochs; ++epoch) {
    shuffle(examples, examples.size(), random);
    double bits = 0;
    for (std::size_t i = 0; i < examples.size(); ++i) {
      const float left = 1 - static_cast<float>(epoch * examples.size() + i) / steps;
      bits += network.learn(examples[i], kRate * left);
      if (i % kShrinkInterval == 0) network.shrink(1 - kDecay * left);
    }
    std::printf("epoch %d: %.5f bits an example\n", epoch + 1,
                bits / static_cast<double>(examples.size()));
  }
  network.shrink(1);
  return network.table();
}

}  // namespace qcodec::train
