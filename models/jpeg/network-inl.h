// The recurrent network that turns a step's view into distributions. Highway compiles this header
// once for each target.
//
// Inputs and units are Q8, weights Q12. The network does not give a mean itself. It gives a gate
// for each of several terms, which lets small numbers steer large ones precisely.

#if defined(QCODEC_JPEG_NETWORK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_JPEG_NETWORK_INL_H
#undef QCODEC_JPEG_NETWORK_INL_H
#else
#define QCODEC_JPEG_NETWORK_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>
#include <span>

#include "codec/bytes.h"
#include "models/jpeg/quantisers.h"
#include "models/jpeg/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::HWY_NAMESPACE {

// Reads a table's 32-bit words in turn, each into every lane.
class Words {
 public:
  explicit Words(const std::uint8_t* first) : next_(first) {}

  HWY_INLINE Vector next() {
    next_ += sizeof(std::int32_t);
    return all(load_little_endian<std::int32_t>(next_ - sizeof(std::int32_t)));
  }

 private:
  const std::uint8_t* next_;
};

HWY_INLINE void add_products(Slice slice, std::span<const Row> inputs, Words& weights,
                             Vector* sums) {
  for (const Row& row : inputs) {
    const Vector input = slice(row);
    QCODEC_UNROLL(8)
    for (int i = 0; i < 2 * kTile; ++i) sums[i] += pairs::dot(input, weights.next());
  }
}

// The cell's inputs are `first`, then as many of `second` as it takes; its outputs are Q8 and never
// negative. The last layer takes only `first`, and gives Q12.
template <bool Cell>
HWY_NOINLINE void apply_layer(Slice slice, const Layer& layer, ByteView table,
                              std::span<const Row> first, const Row* second, Row* outputs) {
  constexpr int kShift = Cell ? 12 : 8;
  Words words(&table[layer.offset]);
  for (int output = 0; output < layer.outputs; output += kTile) {
    Vector sums[2 * kTile];
    QCODEC_UNROLL(8)
    for (Vector& sum : sums) sum = words.next();
    add_products(slice, first, words, sums);
    if (Cell) add_products(slice, {second, layer.inputs - first.size()}, words, sums);
    QCODEC_UNROLL(4)
    for (int i = 0; i < kTile; ++i) {
      const Vector pair = pairs::join(hn::ShiftRight<kShift>(sums[2 * i]),
                                      hn::ShiftLeft<16 - kShift>(sums[2 * i + 1]));
      slice.set(outputs[output + i], Cell ? greater(pair, all(0)) : pair);
    }
  }
}

// The last pair of a part's outputs is Q10.
HWY_INLINE void set_part(Slice slice, const Design& design, const Coefficient& coefficient,
                         const Row* outputs, Vector base, int reciprocal, int log_step,
                         Words& size_weights, Part& part) {
  Vector sum = all(0);
  for (int i = 0; i < design.terms(); ++i) {
    sum += pairs::dot(slice(coefficient.terms[i]), slice(outputs[i]));
  }
  const Vector mean = clamp_lanes(hn::ShiftRight<10>(sum) + hn::ShiftLeft<2>(base), -65535, 65535);
  slice.set(part.mean, hn::ShiftRight<15>(mean * all(reciprocal) + all(1 << 14)));

  Vector spread = hn::ShiftLeft<10>(low_of(slice(outputs[design.terms()])));
  for (int i = 0; i < design.sizes(); ++i) {
    spread += pairs::dot(slice(coefficient.sizes[i]), size_weights.next());
  }
  slice.set(part.spread,
            clamp_lanes(hn::ShiftRight<12>(spread) - all(log_step), kMinSpread, kMaxSpread));
  slice.set(part.share, hn::ShiftRight<18>(slice(outputs[design.terms()])));
}

inline void predict_step(Slice slice, const Design& design, const Step& step,
                         const Quantisers& quantisers, Group& group, View& view) {
  const ByteView table = design.weights;
  const auto inputs = std::span<const Row>(view.inputs).first(step.inputs);
  Rows<kMaxMemory> units;
  apply_layer<true>(slice, step.cell, table, inputs, group.memory.data(), units.data());
  for (int i = 0; i < design.plan.memory; ++i) slice.set(group.memory[i], slice(units[i]));
  Rows<kMaxStepCount * kMaxParts*(kMaxTerms + 1)> outputs;
  apply_layer<false>(slice, step.last, table, std::span(units).first(design.plan.memory), nullptr,
                     outputs.data());

  Words size_weights(&table[step.size_weights]);
  const Row* next = outputs.data();
  for (int i = 0; i < step.count; ++i) {
    Coefficient& coefficient = view.coefficients[i];
    for (int part = 0; part < design.plan.parts; ++part, next += design.part_outputs()) {
      set_part(slice, design, coefficient, next, slice(view.base),
               quantisers.reciprocal[step.first + i], quantisers.log[step.first + i], size_weights,
               coefficient.parts[part]);
    }
    // First parts need no share, so the first of all lends its place to the odds of ending.
    if (i == 0) slice.set(view.end_odds, slice(coefficient.parts[0].share));
    slice.set(coefficient.parts[0].share, all(0));
  }
}

}  // namespace qcodec::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
