#include "models/bilevel_mix/network.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>

#include "models/bilevel_mix/logistic.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/bilevel_mix/network.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::bilevel_mix::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Activity = PelNetwork::Activity;
using Gains = PelNetwork::Gains;
using Row = PelNetwork::Row;
using Tag = hn::CappedTag<std::int16_t, 32>;
using Vector = hn::Vec<Tag>;

constexpr Tag kTag;
constexpr int kLanes = hn::MaxLanes(kTag);
constexpr int kVectors = PelNetwork::kUnits / kLanes;

// Vector i of the rows that start at `row`.
HWY_INLINE Vector load(const Row* row, int i) {
  return hn::Load(kTag, &row[i / kVectors].units[i % kVectors * kLanes]);
}
HWY_INLINE void store(Vector vector, Row* row, int i) {
  hn::Store(vector, kTag, &row[i / kVectors].units[i % kVectors * kLanes]);
}

template <int Count>
HWY_INLINE void sum_rows(const Row* rows, const std::uint16_t* chosen, int count,
                         Vector (&sums)[Count]) {
  for (int i = 0; i < Count; ++i) sums[i] = load(rows + chosen[0], i);
  for (int n = 1; n < count; ++n) {
    for (int i = 0; i < Count; ++i) sums[i] = hn::SaturatedAdd(sums[i], load(rows + chosen[n], i));
  }
}

template <int Count>
HWY_INLINE void move_rows(Row* rows, const std::uint16_t* chosen, int count,
                          const Vector (&steps)[Count]) {
  for (int n = 0; n < count; ++n) {
    Row* const row = rows + chosen[n];
    for (int i = 0; i < Count; ++i) store(hn::SaturatedAdd(load(row, i), steps[i]), row, i);
  }
}

template <int Count>
HWY_INLINE int forward_over(const Row* rows, const Features& features, Activity& activity) {
  Vector hidden[Count];
  Vector output[Count];
  sum_rows(rows, features.inputs.data(), features.input_count, hidden);
  sum_rows(rows, features.outputs.data(), Features::kOutputs, output);
  const hn::CappedTag<std::int32_t, 16> wide;
  auto logit = hn::Zero(wide);
  auto rest = hn::Zero(wide);
  for (int i = 0; i < Count; ++i) {
    hidden[i] = hn::Max(hidden[i], hn::Zero(kTag));
    const Vector terms = hn::MulFixedPoint15(hidden[i], output[i]);
    logit = hn::ReorderWidenMulAccumulate(wide, terms, hn::Set(kTag, 1), logit, rest);
    store(hidden[i], activity.hidden.data(), i);
    store(output[i], activity.output.data(), i);
  }
  return hn::GetLane(hn::SumOfLanes(wide, hn::RearrangeToOddPlusEven(logit, rest)));
}

template <int Count>
HWY_INLINE void backward_over(Row* rows, const Features& features, const Activity& activity,
                              Gains gains) {
  Vector input_steps[Count];
  Vector output_steps[Count];
  for (int i = 0; i < Count; ++i) {
    const Vector hidden = load(activity.hidden.data(), i);
    const Vector step =
        hn::MulFixedPoint15(load(activity.output.data(), i), hn::Set(kTag, gains.input));
    input_steps[i] = hn::IfThenElseZero(hn::Gt(hidden, hn::Zero(kTag)), step);
    output_steps[i] = hn::MulFixedPoint15(hidden, hn::Set(kTag, gains.output));
  }
  move_rows(rows, features.inputs.data(), features.input_count, input_steps);
  move_rows(rows, features.outputs.data(), Features::kOutputs, output_steps);
}

}  // namespace

// Returns the logit in 2^-10.
int forward(const Row* rows, const Features& features, Activity& activity) {
  return features.span == 1 ? forward_over<kVectors>(rows, features, activity)
                            : forward_over<kScreenSpan * kVectors>(rows, features, activity);
}

// One step of gradient descent.
void backward(Row* rows, const Features& features, const Activity& activity, Gains gains) {
  if (features.span == 1) {
    backward_over<kVectors>(rows, features, activity, gains);
  } else {
    backward_over<kScreenSpan * kVectors>(rows, features, activity, gains);
  }
}

}  // namespace qcodec::bilevel_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::bilevel_mix {
namespace {

constexpr int kInputOne = 1 << 12;
constexpr int kOutputOne = 1 << 13;
constexpr int kLeastError = 0x2000;
constexpr int kSettlingSteps = 1 << 16;
constexpr int kUnitBoost = 256;
constexpr int kMaxSteps = 1 << 24;

// The gains for an error of 1.
constexpr PelNetwork::Gains kTextRates{250, 80};
constexpr PelNetwork::Gains kHalftoneRates{350, 60};

}  // namespace

PelNetwork::PelNetwork(ByteView table, bool screened, VectorTarget target)
    : forward_(QCODEC_VECTOR_VERSION(target, forward)),
      backward_(QCODEC_VECTOR_VERSION(target, backward)),
      rows_(screened ? row_counts().all : row_counts().text) {
  const RowCounts counts = row_counts();
  for (int row = 0; row < (screened ? counts.built_in : counts.text); ++row) {
    const int scale = (row < counts.outputs ? kOutputOne : kInputOne) / kTableOne;
    const ByteView weights = table.subspan(static_cast<std::size_t>(row) * kUnits, kUnits);
    std::ranges::transform(weights, rows_[row].units.begin(), [scale](std::uint8_t weight) {
      return static_cast<std::int16_t>(static_cast<std::int8_t>(weight) * scale);
    });
  }
}

std::uint32_t PelNetwork::predict(const Features& features) {
  const std::uint32_t probability = squash((forward_(rows_.data(), features, activity_) + 8) >> 4);
  probability_ = static_cast<int>(probability);
  return probability;
}

void PelNetwork::learn(const Features& features, bool pel) {
  // The step for a small error would round to zero. Such errors accumulate instead, and the pel
  // that reaches kLeastError takes a whole step: the same on average, in a fraction of the time.
  int size = pel ? 0x10000 - probability_ : probability_;
  if (size < kLeastError) {
    pending_error_ += size;
    if (pending_error_ < kLeastError) return;
    pending_error_ -= kLeastError;
    size = kLeastError;
  }
  // The learning rate decays from twice its final value.
  steps_ = std::min(steps_ + 1, kMaxSteps);
  const int boost = kUnitBoost + kUnitBoost * kSettlingSteps / (kSettlingSteps + steps_);
  const auto gain = [&](int rate) {
    const int magnitude = size * (boost * rate / kUnitBoost) >> 16;
    return static_cast<std::int16_t>(pel ? magnitude : -magnitude);
  };
  const Gains rates = features.span == 1 ? kTextRates : kHalftoneRates;
  backward_(rows_.data(), features, activity_, {gain(rates.input), gain(rates.output)});
}

}  // namespace qcodec::bilevel_mix
#endif
