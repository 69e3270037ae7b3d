#include "models/pel_network.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>

#include "models/logistic.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/pel_network.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::bilevel_mix::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Row = PelNetwork::Row;
using Tag = hn::CappedTag<std::int16_t, 32>;
using Vector = hn::Vec<Tag>;

constexpr Tag kTag;
constexpr int kLanes = hn::MaxLanes(kTag);
constexpr int kVectors = PelNetwork::kUnits / kLanes;

HWY_INLINE Vector load(const Row& row, int i) { return hn::Load(kTag, &row.units[i * kLanes]); }
HWY_INLINE void store(Vector vector, Row& row, int i) {
  hn::Store(vector, kTag, &row.units[i * kLanes]);
}

HWY_INLINE void sum_rows(const Row* rows, const std::uint16_t* chosen, int count, Vector* sums) {
  for (int i = 0; i < kVectors; ++i) sums[i] = load(rows[chosen[0]], i);
  for (int n = 1; n < count; ++n) {
    const Row& row = rows[chosen[n]];
    for (int i = 0; i < kVectors; ++i) sums[i] = hn::SaturatedAdd(sums[i], load(row, i));
  }
}

HWY_INLINE void move_rows(Row* rows, const std::uint16_t* chosen, int count, const Vector* steps) {
  for (int n = 0; n < count; ++n) {
    Row& row = rows[chosen[n]];
    for (int i = 0; i < kVectors; ++i) store(hn::SaturatedAdd(load(row, i), steps[i]), row, i);
  }
}

}  // namespace

// Returns the logit in 2^-10.
int forward(const Row* rows, const Features& features, PelNetwork::Activity& activity) {
  Vector hidden[kVectors];
  Vector output[kVectors];
  sum_rows(rows, features.inputs.data(), features.input_count, hidden);
  sum_rows(rows, features.outputs.data(), Features::kOutputs, output);
  const hn::CappedTag<std::int32_t, 16> wide;
  auto logit = hn::Zero(wide);
  auto rest = hn::Zero(wide);
  for (int i = 0; i < kVectors; ++i) {
    hidden[i] = hn::Max(hidden[i], hn::Zero(kTag));
    const Vector terms = hn::MulFixedPoint15(hidden[i], output[i]);
    logit = hn::ReorderWidenMulAccumulate(wide, terms, hn::Set(kTag, 1), logit, rest);
    store(hidden[i], activity.hidden, i);
    store(output[i], activity.output, i);
  }
  return hn::GetLane(hn::SumOfLanes(wide, hn::RearrangeToOddPlusEven(logit, rest)));
}

// One step of gradient descent. The gains are the error times each layer's rate.
void backward(Row* rows, const Features& features, const PelNetwork::Activity& activity,
              int input_gain, int output_gain) {
  Vector input_steps[kVectors];
  Vector output_steps[kVectors];
  for (int i = 0; i < kVectors; ++i) {
    const Vector hidden = load(activity.hidden, i);
    const Vector step = hn::MulFixedPoint15(load(activity.output, i),
                                            hn::Set(kTag, static_cast<std::int16_t>(input_gain)));
    input_steps[i] = hn::IfThenElseZero(hn::Gt(hidden, hn::Zero(kTag)), step);
    output_steps[i] =
        hn::MulFixedPoint15(hidden, hn::Set(kTag, static_cast<std::int16_t>(output_gain)));
  }
  move_rows(rows, features.inputs.data(), features.input_count, input_steps);
  move_rows(rows, features.outputs.data(), Features::kOutputs, output_steps);
}

}  // namespace qcodec::bilevel_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::bilevel_mix {

PelNetwork::PelNetwork(ByteView table, VectorTarget target)
    : forward_(QCODEC_VECTOR_VERSION(target, forward)),
      backward_(QCODEC_VECTOR_VERSION(target, backward)),
      rows_(row_counts().all) {
  const RowCounts counts = row_counts();
  for (int row = 0; row < counts.built_in; ++row) {
    const int scale = (row < counts.outputs ? 1 << 13 : 1 << 12) / kStoredOne;
    const ByteView stored = table.subspan(static_cast<std::size_t>(row) * kUnits, kUnits);
    std::ranges::transform(stored, rows_[row].units.begin(), [scale](std::uint8_t weight) {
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
  // A small error would be rounded away. Such errors are saved up instead, and the pel that fills
  // the account takes a whole step: the same on average, in a fraction of the time.
  const int kLeastError = 4096;
  int size = pel ? 0x10000 - probability_ : probability_;
  if (size < kLeastError) {
    error_owed_ += size;
    if (error_owed_ < kLeastError) return;
    error_owed_ -= kLeastError;
    size = kLeastError;
  }
  steps_ = std::min(steps_ + 1, 1 << 24);
  const int pace = 256 + 256 * (64 << 10) / ((64 << 10) + steps_);
  const bool scr = features.input_count > 26;
  const int input_gain = size * (pace * (scr ? 100 : 100) >> 8) >> 16;
  const int output_gain = size * (pace * (scr ? 60 : 60) >> 8) >> 16;
  backward_(rows_.data(), features, activity_, pel ? input_gain : -input_gain,
            pel ? output_gain : -output_gain);
}

}  // namespace qcodec::bilevel_mix
#endif
