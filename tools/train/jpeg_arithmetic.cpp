#include "tools/train/jpeg_arithmetic.h"

#include <numbers>

#include "codec/compiler.h"
#include "models/cpu/vector_target.h"
#include "models/jpeg/group.h"

// Narrower vectors than AVX2's would only lengthen the build.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#define HWY_IS_DEBUG_BUILD 0
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/train/jpeg_arithmetic.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::training::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, kColumnUnit> kFloats;
constexpr hn::RebindToSigned<decltype(kFloats)> kWords;
constexpr int kWidth = hn::MaxLanes(kFloats);
using Floats = hn::Vec<decltype(kFloats)>;

constexpr float kLn2 = std::numbers::ln2_v<float>;
constexpr float kWideOutput = 4;  // Spreads, shares and odds have two more whole bits than gates.

HWY_INLINE Floats all(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Floats load(const Columns& row, int column) { return hn::Load(kFloats, &row[column]); }
HWY_INLINE void store(Floats v, Columns& row, int column) { hn::Store(v, kFloats, &row[column]); }
HWY_INLINE float total(Floats v) { return hn::GetLane(hn::SumOfLanes(kFloats, v)); }
HWY_INLINE Floats limit(Floats v, float most) { return hn::Clamp(v, all(-most), all(most)); }
HWY_INLINE Floats natural_power(Floats v) { return hn::Exp(kFloats, limit(v, 25)); }
HWY_INLINE Floats bits_of(Floats probability) {
  return hn::Log(kFloats, probability) * all(-1 / kLn2);
}

template <int Vectors>
HWY_INLINE void multiply_tile(const float* weights, int row_stride, int stride, int depth,
                              const Columns* in, int column, Columns* out) {
  Floats sums[8 * Vectors];
  QCODEC_UNROLL(16)
  for (int i = 0; i < 8 * Vectors; ++i) sums[i] = load(out[i % 8], column + i / 8 * kWidth);
  for (int k = 0; k < depth; ++k, weights += stride) {
    QCODEC_UNROLL(16)
    for (int i = 0; i < 8 * Vectors; ++i) {
      sums[i] = hn::MulAdd(all(weights[i % 8 * row_stride]), load(in[k], column + i / 8 * kWidth),
                           sums[i]);
    }
  }
  QCODEC_UNROLL(16)
  for (int i = 0; i < 8 * Vectors; ++i) store(sums[i], out[i % 8], column + i / 8 * kWidth);
}

void multiply(const float* weights, int rows, int row_stride, int stride, int depth,
              const Columns* in, int columns, Columns* out) {
  for (int column = 0; column < columns; column += 2 * kWidth) {
    for (int row = 0; row < rows; row += 8) {
      const float* const tile = weights + row * row_stride;
      if (column + 2 * kWidth <= columns) {
        multiply_tile<2>(tile, row_stride, stride, depth, in, column, out + row);
      } else {
        multiply_tile<1>(tile, row_stride, stride, depth, in, column, out + row);
      }
    }
  }
}

// Adds the sum of each vector's lanes to one of four numbers.
HWY_INLINE void add_totals(const Floats* vectors, float* sums) {
#if HWY_TARGET == HWY_SCALAR
  for (int i = 0; i < 4; ++i) sums[i] += total(vectors[i]);
#else
  const auto halve = [](Floats a, Floats b) HWY_ATTR {
    return hn::InterleaveLower(kFloats, a, b) + hn::InterleaveUpper(kFloats, a, b);
  };
  alignas(64) float lanes[kWidth];
  hn::Store(halve(halve(vectors[0], vectors[2]), halve(vectors[1], vectors[3])), kFloats, lanes);
  const hn::Full128<float> four;
  auto sum = hn::LoadU(four, sums);
  QCODEC_UNROLL(4)
  for (int i = 0; i < kWidth; i += 4) sum += hn::Load(four, lanes + i);
  hn::StoreU(sum, four, sums);
#endif
}

// A logistic curve's probability for a value, and how the cost moves with its mean and spread.
struct Fit {
  Floats probability;
  Floats by_mean;
  Floats by_spread;
};

HWY_INLINE Fit fit_curve(Floats error, Floats spread) {
  const Floats one = all(1);
  const Floats bounded = hn::Clamp(spread, all(kMinSpread / 256.0F), all(kMaxSpread / 256.0F));
  const Floats slope = all(kLn2) * natural_power(bounded * all(-kLn2));
  const Floats upper = (error + all(0.5F)) * slope;
  const Floats lower = upper - slope;
  const Floats upper_odds = natural_power(upper);
  const Floats lower_odds = natural_power(lower);
  const Floats above = one / (one + upper_odds);
  const Floats not_below = one / (one + lower_odds);
  const Floats below = lower_odds * not_below;
  const Floats fall = natural_power(hn::Neg(slope));
  const Floats by_slope = upper * above - lower * below + slope * fall / (one - fall);
  // A spread beyond its bounds may only come back.
  const auto outwards = (spread - bounded) * by_slope < all(0);
  return {upper_odds * above * not_below * (one - fall), limit(slope * (above - below), 8),
          hn::IfThenZeroElse(outwards, limit(by_slope, 6) * all(kLn2))};
}

class TargetArithmetic final : public Arithmetic {
 public:
  void gather(const std::int32_t* words, const std::int32_t* starts, int count, int columns,
              Columns* rows) const override {
    for (int column = 0; column < columns; column += kWidth) {
      const auto indices = hn::LoadU(kWords, starts + column);
      for (int i = 0; i < count; ++i) {
        const auto pair = hn::GatherIndex(kWords, words + i, indices);
        const auto low = hn::ShiftRight<16>(hn::ShiftLeft<16>(pair));
        store(hn::ConvertTo(kFloats, low) * all(1 / 256.0F), rows[2 * i], column);
        store(hn::ConvertTo(kFloats, hn::ShiftRight<16>(pair)) * all(1 / 256.0F), rows[2 * i + 1],
              column);
      }
    }
  }

  void forward(const Matrix& w, const Columns* in, int columns, Columns* out) const override {
    multiply(w.values, w.rows, w.columns, 1, w.columns, in, columns, out);
  }

  void backward(const Matrix& w, int rows, const Columns* in, int columns,
                Columns* out) const override {
    multiply(w.values, rows, 1, w.columns, w.rows, in, columns, out);
  }

  void accumulate(const Matrix& w, const Columns* in, const Columns* out,
                  int columns) const override {
    for (int row = 0; row < w.rows; row += 4) {
      for (int k = 0; k < w.columns; k += 4) {
        Floats sums[16];
        QCODEC_UNROLL(16)
        for (Floats& sum : sums) sum = all(0);
        for (int column = 0; column < columns; column += kWidth) {
          QCODEC_UNROLL(16)
          for (int i = 0; i < 16; ++i) {
            sums[i] =
                hn::MulAdd(load(out[row + i / 4], column), load(in[k + i % 4], column), sums[i]);
          }
        }
        QCODEC_UNROLL(4)
        for (int i = 0; i < 4; ++i)
          add_totals(&sums[4 * i], &w.gradients[(row + i) * w.columns + k]);
      }
    }
  }

  void rectify(const Columns* units, int count, int columns, Columns* rows) const override {
    for (int i = 0; i < count; ++i) {
      for (int column = 0; column < columns; column += kWidth) {
        store(hn::IfThenElseZero(load(units[i], column) > all(0), load(rows[i], column)), rows[i],
              column);
      }
    }
  }

  float answer(const Question& question, int columns) const override {
    Floats bits = all(0);
    Floats size_gradients[kMaxParts * 2 * kMaxSizes];
    for (Floats& gradient : size_gradients) gradient = all(0);
    for (int column = 0; column < columns; column += kWidth) {
      bits += answer_some(question, column, size_gradients);
    }
    for (int i = 0; i < question.parts * question.sizes; ++i) {
      question.size_gradients[i] += total(size_gradients[i]);
    }
    return total(bits);
  }

  float answer_ends(const Columns& output, const Columns& counted, const Columns& present,
                    int columns, Columns& gradient) const override {
    Floats bits = all(0);
    for (int column = 0; column < columns; column += kWidth) {
      const Floats odds = natural_power(load(output, column) * all(kWideOutput * kLn2));
      const Floats goes_on = all(1) / (all(1) + odds);
      const Floats went_on = load(counted, column);
      store((went_on - goes_on) * all(kWideOutput * kLn2) * load(present, column), gradient,
            column);
      bits += bits_of(hn::IfThenElse(went_on > all(0), goes_on, odds * goes_on)) *
              load(present, column);
    }
    return total(bits);
  }

  void descend(const Parameters& p, float rate, float decay) const override {
    for (std::size_t i = 0; i < p.values.size(); i += kWidth) {
      const auto at = [&](std::span<float> values)
                          HWY_ATTR { return hn::LoadU(kFloats, &values[i]); };
      // The small terms keep idle weights' averages out of the slow subnormal numbers.
      const Floats gradient = at(p.gradients) + all(1e-12F);
      const Floats momentum = hn::MulAdd(gradient - at(p.momenta), all(0.1F), at(p.momenta));
      const Floats power =
          hn::MulAdd(gradient * gradient - at(p.powers), all(0.005F), at(p.powers));
      const Floats step = momentum / (hn::Sqrt(power) + all(1e-3F));
      hn::StoreU(limit(at(p.values) * all(1 - rate * decay) - step * all(rate), 7.9F), kFloats,
                 &p.values[i]);
      hn::StoreU(momentum, kFloats, &p.momenta[i]);
      hn::StoreU(power, kFloats, &p.powers[i]);
      hn::StoreU(all(0), kFloats, &p.gradients[i]);
    }
  }

 private:
  static HWY_INLINE Floats answer_some(const Question& question, int column,
                                       Floats* size_gradients) {
    const auto word = [&](int half) HWY_ATTR { return load(question.words[half], column); };
    const int last = question.terms + question.sizes;
    const Floats quantiser = word(last + 1) * all(256);
    const Floats to_steps = all(16) / quantiser;  // From sixteenths that were read as Q8.
    const Floats value = word(last) * all(256) - load(*question.base, column) * to_steps;
    const Floats counted = load(*question.counted, column);

    Fit fits[kMaxParts];
    Floats shares[kMaxParts];
    Floats all_shares = all(0);
    Floats mass = all(1e-25F);
    const Floats log_quantiser = hn::Neg(bits_of(quantiser));
    for (int part = 0; part < question.parts; ++part) {
      const Columns* const outputs = question.outputs + (question.terms + 2) * part;
      Floats mean = all(0);
      for (int i = 0; i < question.terms; ++i)
        mean = hn::MulAdd(load(outputs[i], column), word(i), mean);
      Floats spread = load(outputs[question.terms], column) * all(kWideOutput) - log_quantiser;
      for (int i = 0; i < question.sizes; ++i) {
        spread = hn::MulAdd(all(question.size_weights[question.sizes * part + i]),
                            word(question.terms + i), spread);
      }
      fits[part] = fit_curve(value - mean * to_steps, spread);
      shares[part] =
          part == 0
              ? all(1)
              : natural_power(load(outputs[question.terms + 1], column) * all(kWideOutput * kLn2));
      all_shares += shares[part];
      mass = hn::MulAdd(shares[part], fits[part].probability, mass);
    }

    for (int part = 0; part < question.parts; ++part) {
      Columns* const gradients = question.output_gradients + (question.terms + 2) * part;
      // Rounded, since tiny gradients are slow to multiply.
      const Floats blame =
          (counted * shares[part] * fits[part].probability / mass + all(16)) - all(16);
      const Floats by_gate = blame * fits[part].by_mean * to_steps;
      for (int i = 0; i < question.terms; ++i)
        store(limit(by_gate * word(i), 64), gradients[i], column);
      const Floats by_spread = blame * fits[part].by_spread;
      store(by_spread * all(kWideOutput), gradients[question.terms], column);
      for (int i = 0; i < question.sizes; ++i) {
        size_gradients[question.sizes * part + i] += by_spread * word(question.terms + i);
      }
      const Floats by_share =
          (counted * shares[part] / all_shares - blame) * all(kWideOutput * kLn2);
      store(part == 0 ? all(0) : by_share, gradients[question.terms + 1], column);
    }
    return counted * bits_of(mass / all_shares);
  }
};

const Arithmetic& target_arithmetic() {
  static constexpr TargetArithmetic kArithmetic;
  return kArithmetic;
}

}  // namespace
}  // namespace qcodec::jpeg::training::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::jpeg::training {

const Arithmetic& Arithmetic::best() {
  return QCODEC_VECTOR_VERSION(best_vector_target(), target_arithmetic)();
}

}  // namespace qcodec::jpeg::training
#endif
