#include "models/bilevel_mix/network.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>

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
  sum_rows(rows, features.outputs.data(), features.output_count, output);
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

// Steps are often smaller than a weight's last bit. What is rounded off joins the unit's next step.
HWY_INLINE Vector whole_part(Vector step, int fraction_bits, Row* remainders, int i) {
  const Vector sum = hn::Add(step, load(remainders, i));
  const Vector whole = hn::ShiftRightSame(sum, fraction_bits);
  store(hn::Sub(sum, hn::ShiftLeftSame(whole, fraction_bits)), remainders, i);
  return whole;
}

template <int Count>
HWY_INLINE void backward_over(Row* rows, const Features& features, Activity& activity, Gains gains,
                              int fraction_bits) {
  Vector input_steps[Count];
  Vector output_steps[Count];
  for (int i = 0; i < Count; ++i) {
    const Vector hidden = load(activity.hidden.data(), i);
    const Vector step =
        hn::MulFixedPoint15(load(activity.output.data(), i), hn::Set(kTag, gains.input));
    input_steps[i] = whole_part(hn::IfThenElseZero(hn::Gt(hidden, hn::Zero(kTag)), step),
                                fraction_bits, activity.input_remainders.data(), i);
    output_steps[i] = whole_part(hn::MulFixedPoint15(hidden, hn::Set(kTag, gains.output)),
                                 fraction_bits, activity.output_remainders.data(), i);
  }
  move_rows(rows, features.inputs.data(), features.input_count, input_steps);
  move_rows(rows, features.outputs.data(), features.output_count, output_steps);
}

}  // namespace

// Returns the logit in 2^-10.
int forward(const Row* rows, const Features& features, Activity& activity) {
  return features.span == 1 ? forward_over<kVectors>(rows, features, activity)
                            : forward_over<kScreenSpan * kVectors>(rows, features, activity);
}

// One step of gradient descent.
void backward(Row* rows, const Features& features, Activity& activity, Gains gains,
              int fraction_bits) {
  if (features.span == 1) {
    backward_over<kVectors>(rows, features, activity, gains, fraction_bits);
  } else {
    backward_over<kScreenSpan * kVectors>(rows, features, activity, gains, fraction_bits);
  }
}

}  // namespace qcodec::bilevel_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::bilevel_mix {
namespace {

constexpr int kInputOne = 1 << 12;
constexpr int kOutputOne = 1 << 13;
constexpr int kSettlingSteps = 1 << 16;
constexpr int kUnitBoost = 256;
constexpr int kMaxSteps = 1 << 24;
constexpr int kMaxStepsAtPageStart = kSettlingSteps;  // A new page may be unlike the last.

}  // namespace

PelNetwork::PelNetwork(const Design& design, ByteView table, VectorTarget target)
    : table_(table),
      counts_(design.counts),
      schedule_(design.schedule),
      forward_(QCODEC_VECTOR_VERSION(target, forward)),
      backward_(QCODEC_VECTOR_VERSION(target, backward)) {}

void PelNetwork::start_page(bool screened) {
  steps_ = std::min(steps_, kMaxStepsAtPageStart);
  rows_.reserve(screened ? counts_.all : counts_.text);
  load_rows(screened ? counts_.built_in : counts_.text);
  if (!screened) return;
  rows_.resize(counts_.built_in);
  rows_.resize(counts_.all);
}

void PelNetwork::load_rows(int end) {
  for (auto row = static_cast<int>(rows_.size()); row < end; ++row) {
    const int scale = (row < counts_.outputs ? kOutputOne : kInputOne) / kTableOne;
    const ByteView weights = table_.subspan(static_cast<std::size_t>(row) * kUnits, kUnits);
    std::ranges::transform(
        weights, rows_.emplace_back().units.begin(), [scale](std::uint8_t weight) {
          return static_cast<std::int16_t>(static_cast<std::int8_t>(weight) * scale);
        });
  }
}

void PelNetwork::take_step(const Features& features, bool pel, int size) {
  steps_ = std::min(steps_ + 1, kMaxSteps);
  const int boost =
      kUnitBoost + schedule_.first_boost * kUnitBoost * kSettlingSteps / (kSettlingSteps + steps_);
  const auto gain = [&](int rate) {
    const int magnitude = size * (boost * rate / kUnitBoost) >> (16 - schedule_.fraction_bits);
    return static_cast<std::int16_t>(pel ? magnitude : -magnitude);
  };
  const Gains rates = features.span == 1 ? schedule_.text : schedule_.screen;
  backward_(rows_.data(), features, activity_, {gain(rates.input), gain(rates.output)},
            schedule_.fraction_bits);
}

}  // namespace qcodec::bilevel_mix
#endif
