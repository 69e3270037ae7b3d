#include "models/colour/prediction.h"

#include <array>
#include <cstddef>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/colour/prediction.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::colour::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// `residual_of` and `sample_of`, a vector at a time. They differ only in the prediction's sign.
template <typename Sample, std::size_t kInputs>
void predict_samples(const Step& step, int range, std::span<const RasterView> earlier,
                     Direction direction, RasterSpan rows) {
  constexpr hn::ScalableTag<std::int32_t> kInts;
  constexpr hn::Rebind<Sample, decltype(kInts)> kSamples;
  const auto weights = step.weights;
  std::array<const Sample*, kInputs> inputs{};
  for (std::size_t k = 0; k < kInputs; ++k) inputs[k] = earlier[k].row<Sample>(0);
  Sample* const samples = rows.row<Sample>(0);
  const std::size_t pels = rows.pels();
  const bool undoing = direction == Direction::to_samples;

  const auto zero = hn::Zero(kInts);
  const auto ranges = hn::Set(kInts, range);
  const auto largest = hn::Set(kInts, range - 1);
  const auto neutral = hn::Set(kInts, neutral_residual(range));
  const auto bias = hn::Set(kInts, step.bias);
  std::size_t i = 0;
  for (; i + hn::Lanes(kInts) <= pels; i += hn::Lanes(kInts)) {
    auto sum = bias;
    for (std::size_t k = 0; k < kInputs; ++k)
      sum += hn::Set(kInts, weights[k]) * hn::PromoteTo(kInts, hn::LoadU(kSamples, inputs[k] + i));
    const auto shift = hn::Min(hn::Max(hn::ShiftRight<kWeightBits>(sum), zero), largest) - neutral;
    auto value = hn::Min(hn::PromoteTo(kInts, hn::LoadU(kSamples, samples + i)), largest);
    value = undoing ? value + shift : value - shift;
    value += hn::IfThenElseZero(value < zero, ranges) - hn::IfThenElseZero(value > largest, ranges);
    hn::StoreU(hn::DemoteTo(kSamples, value), kSamples, samples + i);
  }
  for (; i < pels; ++i) {
    int sum = step.bias;
    for (std::size_t k = 0; k < kInputs; ++k) sum += weights[k] * inputs[k][i];
    samples[i] = undoing ? sample_of(samples[i], sum, range) : residual_of(samples[i], sum, range);
  }
}

template <typename Sample>
auto* loop_for(std::size_t inputs) {
  constexpr std::array kLoops = {&predict_samples<Sample, 1>, &predict_samples<Sample, 2>,
                                 &predict_samples<Sample, 3>};
  return kLoops[inputs - 1];
}

void predict_rows(const Step& step, int range, std::span<const RasterView> earlier,
                  Direction direction, RasterSpan rows) {
  const auto loop = rows.wide() ? loop_for<std::uint16_t>(earlier.size())
                                : loop_for<std::uint8_t>(earlier.size());
  loop(step, range, earlier, direction, rows);
}

}  // namespace qcodec::colour::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::colour {

void predict(const Step& step, int range, std::span<const RasterView> earlier, Direction direction,
             RasterSpan rows, VectorTarget target) {
  QCODEC_VECTOR_VERSION(target, predict_rows)(step, range, earlier, direction, rows);
}

}  // namespace qcodec::colour
#endif
