#include "models/gray_mix/network.h"

#include <array>
#include <bit>
#include <cstdint>

#include "codec/error.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/gray_mix/network.cpp"
#include <hwy/foreach_target.h>  // Must come before the header below.

#include "models/gray_mix/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {
namespace {

constexpr int kBatch = 64;
constexpr int kLeakBits =
    3;  // Negative sums are made smaller, not zero, so every unit keeps a gradient.
constexpr int kFineBits = 12;  // Weights learn with this many more fraction bits than they use.
constexpr int kMaxFineWeight = Network::kMaxWeight << kFineBits;

// A scale settles where one step in four is larger than the usual one.
constexpr int kUsualStep = 64;
constexpr int kMaxStep = 8 * kUsualStep;
constexpr int kMinScale = 2 * 32;
constexpr int kMaxScale = 24 * 32;

template <int In, int Out>
class Layer {
 public:
  Matrix<kBatch, In> inputs{};
  Matrix<kBatch, Out> gradients{};

  // Returns what follows this layer's weights.
  ByteView read(ByteView table) {
    for (int i = 0; i < In * Out; ++i) {
      const auto weight = load_little_endian<Network::TableEntry>(table.data());
      table = table.subspan(sizeof weight);
      weights_[i / Out][i % Out] = weight.value;
      fine_weights_[i] = weight.value << kFineBits;
      scales_[i] = weight.scale;
    }
    paired_weights_.assign(weights_);
    return table;
  }

  void write(Bytes& table) const {
    for (int i = 0; i < In * Out; ++i) {
      const Network::TableEntry weight = {weights_[i / Out][i % Out], scales_[i]};
      table.resize(table.size() + sizeof weight);
      store_little_endian(&table[table.size() - sizeof weight], weight);
    }
  }

  void feed_hidden(int pel, std::int16_t* activations) const {
    feed(pel, [&](int i, Vector sums) HWY_ATTR {
      const Vector value = round_shift_lanes<12>(sums);
      const Vector leaky = hn::Max(value, hn::ShiftRight<kLeakBits>(value));
      store_narrowed(limit_lanes(leaky, Network::kMaxActivation), activations + i);
    });
  }

  void feed_outputs(int pel, std::int32_t* outputs) const {
    feed(pel, [&](int i, Vector sums) HWY_ATTR { store(round_shift_lanes<9>(sums), outputs + i); });
  }

  // Gives the layer before this one its gradients for the whole batch.
  void pass_back(Matrix<kBatch, In>& earlier) const {
    PairedMatrix<Out, In> transposed;
    transposed.assign_transposed(weights_);
    for (int pel = 0; pel < kBatch; ++pel) {
      const auto take = [&](int i, Vector sums) HWY_ATTR {
        const auto active = load_widened(&inputs[pel][i]) > all(-1);
        const Vector gradient = hn::IfThenElse(active, round_shift_lanes<12>(sums),
                                               round_shift_lanes<12 + kLeakBits>(sums));
        store_narrowed(limit_lanes(gradient, Network::kMaxGradient), &earlier[pel][i]);
      };
      multiply<Out, In>(gradients[pel].data(), 2, transposed.data(), take);
    }
  }

  void update(int rate) {
    PairedMatrix<kBatch, In> paired_inputs;
    PairedMatrix<kBatch, Out> paired_gradients;
    paired_inputs.assign(inputs);
    paired_gradients.assign(gradients);
    for (int row = 0; row < In; ++row) {
      multiply<kBatch, Out>(&paired_inputs[row], In, paired_gradients.data(),
                            [&](int i, Vector sums) HWY_ATTR { adjust(row, i, sums, rate); });
    }
    paired_weights_.assign(weights_);
  }

 private:
  template <typename Take>
  HWY_INLINE void feed(int pel, Take take) const {
    multiply<In, Out>(inputs[pel].data(), 2, paired_weights_.data(), take);
  }

  QCODEC_STAGE void adjust(int row, int column, Vector gradient, int rate) {
    const int i = row * Out + column;
    const Vector scale = load_widened(&scales_[i]);
    const Vector step =
        limit_lanes(round_shift_lanes<1>(gradient >> hn::ShiftRight<5>(scale)), kMaxStep);
    const Vector change = hn::IfThenElse(hn::Abs(step) > all(kUsualStep), all(3), all(-1));
    const Vector moved = scale + hn::IfThenZeroElse(gradient == all(0), change);
    store_narrowed(clamp_lanes(moved, kMinScale, kMaxScale), &scales_[i]);

    // Weight decay: without it, the noise in the steps would make the weights drift.
    const Vector old = load(&fine_weights_[i]);
    const Vector pull = round_shift_lanes<23>(old);
    const Vector fine = limit_lanes(old + (step - pull) * all(rate), kMaxFineWeight);
    store(fine, &fine_weights_[i]);
    store_narrowed(round_shift_lanes<kFineBits>(fine), &weights_[row][column]);
  }

  Matrix<In, Out> weights_{};
  PairedMatrix<In, Out> paired_weights_{};
  alignas(64) std::array<std::int32_t, In * Out> fine_weights_{};
  alignas(64) std::array<std::int16_t, In * Out> scales_{};
};

class Perceptron final : public Network {
 public:
  explicit Perceptron(ByteView table) { last_.read(middle_.read(first_.read(table))); }

  const Outputs& evaluate(const Inputs& inputs) override {
    first_.inputs[pel_] = std::bit_cast<std::array<std::int16_t, kWidths[0]>>(inputs);
    first_.feed_hidden(pel_, middle_.inputs[pel_].data());
    middle_.feed_hidden(pel_, last_.inputs[pel_].data());
    last_.feed_outputs(pel_, outputs_.data());
    return outputs_;
  }

  void learn(const Gradients& gradients, int rate) override {
    last_.gradients[pel_] = gradients;
    if (++pel_ < kBatch) return;
    pel_ = 0;
    last_.pass_back(middle_.gradients);
    middle_.pass_back(first_.gradients);
    last_.update(rate);
    middle_.update(rate);
    first_.update(rate);
  }

  Bytes weight_table() const override {
    Bytes table;
    first_.write(table);
    middle_.write(table);
    last_.write(table);
    return table;
  }

 private:
  Layer<kWidths[0], kWidths[1]> first_;
  Layer<kWidths[1], kWidths[2]> middle_;
  Layer<kWidths[2], kWidths[3]> last_;
  alignas(64) Outputs outputs_{};
  int pel_ = 0;  // Within the batch.
};

std::unique_ptr<Network> create_perceptron(ByteView table) {
  return std::make_unique<Perceptron>(table);
}

}  // namespace
}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::gray_mix {

std::unique_ptr<Network> Network::create(ByteView weight_table, VectorTarget target) {
  if (weight_table.size() != kWeights * sizeof(TableEntry)) {
    throw Error(ErrorKind::invalid_argument, "the weights do not fit gray-mix's network");
  }
  return QCODEC_VECTOR_VERSION(target, create_perceptron)(weight_table);
}

}  // namespace qcodec::gray_mix
#endif
