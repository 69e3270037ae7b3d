// Rows and matrices of 16-bit numbers, multiplied in pairs. Highway compiles this header once for
// each target.

#if defined(QCODEC_GRAY_MIX_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_GRAY_MIX_VECTORS_INL_H
#undef QCODEC_GRAY_MIX_VECTORS_INL_H
#else
#define QCODEC_GRAY_MIX_VECTORS_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <cstring>

#include "codec/compiler.h"
#include "models/cpu/pairs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
namespace pairs = paired::HWY_NAMESPACE::pairs;
using lanes::HWY_NAMESPACE::IntTag;
using lanes::HWY_NAMESPACE::kInts;
using lanes::HWY_NAMESPACE::mask_bits;
using lanes::HWY_NAMESPACE::Vector;
using paired::HWY_NAMESPACE::all;
using paired::HWY_NAMESPACE::high_half;
using paired::HWY_NAMESPACE::low_half;

// Divides 16, as every row's length in the model is a multiple of that.
inline constexpr int kLanes = hn::MaxLanes(kInts);

HWY_INLINE Vector both(int value) { return all(value, value); }
HWY_INLINE Vector load(const std::int32_t* from) { return hn::LoadU(kInts, from); }
HWY_INLINE void store(Vector values, std::int32_t* to) { hn::StoreU(values, kInts, to); }

HWY_INLINE Vector load_widened(const std::int16_t* from) {
  return hn::PromoteTo(kInts, hn::LoadU(hn::Rebind<std::int16_t, IntTag>(), from));
}

HWY_INLINE void store_narrowed(Vector values, std::int16_t* to) {
  const hn::Rebind<std::int16_t, IntTag> narrow;
  hn::StoreU(hn::DemoteTo(narrow, values), narrow, to);
}

template <int Bits>
HWY_INLINE Vector round_shift_lanes(Vector values) {
  return hn::ShiftRight<Bits>(values + all(1 << (Bits - 1)));
}

HWY_INLINE Vector clamp_lanes(Vector values, int low, int high) {
  return hn::Min(hn::Max(values, all(low)), all(high));
}

HWY_INLINE Vector limit_lanes(Vector values, int magnitude) {
  return clamp_lanes(values, -magnitude, magnitude);
}

HWY_INLINE Vector make_pairs(Vector first, Vector second) {
  return low_half(first) | hn::ShiftLeft<16>(second);
}

// Puts the two numbers at `pair` in every lane.
HWY_INLINE Vector repeat_pair(const void* pair) {
  std::int32_t word = 0;
  std::memcpy(&word, pair, sizeof word);
  return all(word);
}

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
QCODEC_STAGE void multiply(const Element* row, int stride, const std::int32_t* matrix, Take take) {
  constexpr int kVectors = Columns / kLanes;
  constexpr int kTogether = kVectors <= 8 ? kVectors : 4;  // As many sums as fit in registers.
  static_assert(kVectors % kTogether == 0);
  for (int column = 0; column < Columns; column += kTogether * kLanes) {
    Vector sums[kTogether];
    for (Vector& sum : sums) sum = all(0);
    QCODEC_UNROLL_FOR_GCC(8)  // Or the sums do not stay in registers.
    for (int pair = 0; pair < Rows / 2; ++pair) {
      const Vector factors = repeat_pair(row + pair * stride);
      const std::int32_t* entries = matrix + pair * Columns + column;
      for (int i = 0; i < kTogether; ++i) {
        sums[i] += pairs::dot(factors, load(entries + i * kLanes));
      }
    }
    QCODEC_UNROLL_FOR_GCC(8)
    for (int i = 0; i < kTogether; ++i) take(column + i * kLanes, sums[i]);
  }
}

}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
