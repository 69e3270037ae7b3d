// Vectors whose 32-bit lanes each hold two 16-bit numbers: the form in which CPUs multiply fastest.
// Highway includes this file once for each target.

#if defined(QCODEC_GRAY_MIX_PAIRS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_GRAY_MIX_PAIRS_INL_H
#undef QCODEC_GRAY_MIX_PAIRS_INL_H
#else
#define QCODEC_GRAY_MIX_PAIRS_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Every row of numbers in the model is a multiple of 16 long.
using Tag = hn::CappedTag<std::int32_t, 16>;
using Vector = hn::Vec<Tag>;
inline constexpr int kLanes = hn::MaxLanes(Tag());

HWY_INLINE Vector all(int value) { return hn::Set(Tag(), value); }
HWY_INLINE Vector load(const std::int32_t* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Vector values, std::int32_t* to) { hn::StoreU(values, Tag(), to); }

HWY_INLINE Vector load_widened(const std::int16_t* from) {
  return hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<std::int16_t, Tag>(), from));
}

HWY_INLINE void store_narrowed(Vector values, std::int16_t* to) {
  const hn::Rebind<std::int16_t, Tag> narrow;
  hn::StoreU(hn::DemoteTo(narrow, values), narrow, to);
}

template <int Bits>
HWY_INLINE Vector round_shift_lanes(Vector values) {
  return hn::ShiftRight<Bits>(hn::Add(values, all(1 << (Bits - 1))));
}

HWY_INLINE Vector clamp_lanes(Vector values, int low, int high) {
  return hn::Min(hn::Max(values, all(low)), all(high));
}

HWY_INLINE Vector limit_lanes(Vector values, int magnitude) {
  return clamp_lanes(values, -magnitude, magnitude);
}

HWY_INLINE Vector make_pairs(Vector first, Vector second) {
  return hn::Or(hn::And(first, all(0xFFFF)), hn::ShiftLeft<16>(second));
}

HWY_INLINE Vector firsts(Vector pairs) { return hn::ShiftRight<16>(hn::ShiftLeft<16>(pairs)); }
HWY_INLINE Vector seconds(Vector pairs) { return hn::ShiftRight<16>(pairs); }

// Puts the two numbers at `pair` in every lane.
HWY_INLINE Vector repeat_pair(const void* pair) {
  std::int32_t both = 0;
  std::memcpy(&both, pair, sizeof both);
  return all(both);
}

// dot_pairs: first times first plus second times second. scale_pairs: each times its fellow,
// rounded from Q15. add_pairs: each plus its fellow.
#if HWY_TARGET == HWY_SCALAR

// This target's vectors have one lane, which cannot be taken as two.
HWY_INLINE Vector dot_pairs(Vector a, Vector b) {
  return hn::Add(hn::Mul(firsts(a), firsts(b)), hn::Mul(seconds(a), seconds(b)));
}

HWY_INLINE Vector scale_pairs(Vector a, Vector b) {
  return make_pairs(round_shift_lanes<15>(hn::Mul(firsts(a), firsts(b))),
                    round_shift_lanes<15>(hn::Mul(seconds(a), seconds(b))));
}

HWY_INLINE Vector add_pairs(Vector a, Vector b) {
  return make_pairs(hn::Add(firsts(a), firsts(b)), hn::Add(seconds(a), seconds(b)));
}

#else

HWY_INLINE auto halves(Vector pairs) {
  return hn::BitCast(hn::Repartition<std::int16_t, Tag>(), pairs);
}

HWY_INLINE Vector dot_pairs(Vector a, Vector b) {
  Vector rest = all(0);
  const Vector part = hn::ReorderWidenMulAccumulate(Tag(), halves(a), halves(b), all(0), rest);
  return hn::RearrangeToOddPlusEven(part, rest);
}

HWY_INLINE Vector scale_pairs(Vector a, Vector b) {
  return hn::BitCast(Tag(), hn::MulFixedPoint15(halves(a), halves(b)));
}

HWY_INLINE Vector add_pairs(Vector a, Vector b) {
  return hn::BitCast(Tag(), hn::Add(halves(a), halves(b)));
}

#endif

template <int Rows, int Columns>
struct alignas(64) Matrix : std::array<std::array<std::int16_t, Columns>, Rows> {};

// Rows / 2 rows of Columns pairs, each a number and the one below it.
template <int Rows, int Columns>
struct alignas(64) PairedMatrix : std::array<std::int32_t, Rows / 2 * Columns> {
  void assign(const Matrix<Rows, Columns>& plain) {
    for (int row = 0; row < Rows; row += 2) {
      for (int i = 0; i < Columns; i += kLanes) {
        store(make_pairs(load_widened(&plain[row][i]), load_widened(&plain[row + 1][i])),
              this->data() + row / 2 * Columns + i);
      }
    }
  }

  void assign_transposed(const Matrix<Columns, Rows>& plain) {
    for (int row = 0; row < Rows; row += 2) {
      for (int i = 0; i < Columns; ++i) {
        std::memcpy(this->data() + row / 2 * Columns + i, &plain[i][row], sizeof(std::int32_t));
      }
    }
  }
};

// Multiplies a row of Rows numbers by a matrix, and calls `take(column, sums)` for each vector of
// the result. The matrix is laid out as a PairedMatrix. The row's pairs lie `stride` elements
// apart.
template <int Rows, int Columns, typename Element, typename Take>
HWY_INLINE void multiply(const Element* row, int stride, const std::int32_t* matrix, Take take) {
  constexpr int kVectors = Columns / kLanes;
  constexpr int kTogether = kVectors <= 8 ? kVectors : 4;  // As many sums as fit in registers.
  for (int column = 0; column < Columns; column += kTogether * kLanes) {
    Vector sums[kTogether];
    for (Vector& sum : sums) sum = all(0);
#pragma GCC unroll 8
    for (int pair = 0; pair < Rows / 2; ++pair) {
      const Vector factors = repeat_pair(row + pair * stride);
      const std::int32_t* entries = matrix + pair * Columns + column;
      for (int i = 0; i < kTogether; ++i) {
        sums[i] = hn::Add(sums[i], dot_pairs(factors, load(entries + i * kLanes)));
      }
    }
#pragma GCC unroll 8
    for (int i = 0; i < kTogether; ++i) take(column + i * kLanes, sums[i]);
  }
}

}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
