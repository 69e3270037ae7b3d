// Arithmetic on vectors whose 32-bit lanes are pairs of 16-bit numbers. Highway compiles this
// header once for each target.

#if defined(QCODEC_CPU_PAIRS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_CPU_PAIRS_INL_H
#undef QCODEC_CPU_PAIRS_INL_H
#else
#define QCODEC_CPU_PAIRS_INL_H
#endif

#include <hwy/highway.h>

#include "codec/lane_coder-inl.h"
#include "models/cpu/pair.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::paired::HWY_NAMESPACE {

using namespace lanes::HWY_NAMESPACE;

using lanes::HWY_NAMESPACE::all;
HWY_INLINE Vector all(int low, int high) { return all(pair_of(low, high)); }

HWY_INLINE Vector low_half(Vector pair) { return field<0, 16>(pair); }
HWY_INLINE Vector high_half(Vector pair) { return shift_down<16>(pair); }

namespace pairs {

#if HWY_TARGET == HWY_SCALAR

// This target has only one lane, of any size, so the halves take turns.
inline constexpr hn::ScalableTag<std::int16_t> kHalves;
using Halves = hn::Vec<decltype(kHalves)>;

HWY_INLINE std::int16_t low(Vector pair) { return static_cast<std::int16_t>(pair.raw); }
HWY_INLINE std::int16_t high(Vector pair) { return static_cast<std::int16_t>(pair.raw >> 16); }

template <Halves Operation(Halves, Halves)>
HWY_INLINE Vector each(Vector a, Vector b) {
  return all(Operation(Halves(low(a)), Halves(low(b))).raw,
             Operation(Halves(high(a)), Halves(high(b))).raw);
}

HWY_INLINE Vector join(Vector low_from, Vector high_from) {
  return all(low(low_from), high(high_from));
}

HWY_INLINE Vector dot(Vector a, Vector b) { return all(low(a) * low(b)) + all(high(a) * high(b)); }

HWY_INLINE Halves scale_halves(Halves a, Halves b) {
  return Halves(static_cast<std::int16_t>((a.raw * b.raw + 0x4000) >> 15));
}

#else

inline constexpr hn::Repartition<std::int16_t, IntTag> kHalves;
using Halves = hn::Vec<decltype(kHalves)>;

template <Halves Operation(Halves, Halves)>
HWY_INLINE Vector each(Vector a, Vector b) {
  return hn::BitCast(kInts, Operation(hn::BitCast(kHalves, a), hn::BitCast(kHalves, b)));
}

HWY_INLINE Vector join(Vector low_from, Vector high_from) {
  return hn::BitCast(kInts,
                     hn::OddEven(hn::BitCast(kHalves, high_from), hn::BitCast(kHalves, low_from)));
}

// The sum of the halves' products.
HWY_INLINE Vector dot(Vector a, Vector b) {
  Vector odd = all(0);
  const Vector even = hn::ReorderWidenMulAccumulate(kInts, hn::BitCast(kHalves, a),
                                                    hn::BitCast(kHalves, b), all(0), odd);
  return hn::RearrangeToOddPlusEven(even, odd);
}

HWY_INLINE Halves scale_halves(Halves a, Halves b) { return hn::MulFixedPoint15(a, b); }

#endif

HWY_INLINE Halves subtract_halves(Halves a, Halves b) { return a - b; }
HWY_INLINE Halves multiply_halves(Halves a, Halves b) { return a * b; }
HWY_INLINE Halves add_halves(Halves a, Halves b) { return hn::SaturatedAdd(a, b); }
HWY_INLINE Halves quarter_halves(Halves a, Halves /*unused*/) { return hn::ShiftRight<2>(a); }
HWY_INLINE Halves follow_halves(Halves a, Halves b) { return a + hn::ShiftRight<3>(b - a); }

HWY_INLINE Halves mean_halves(Halves a, Halves b) {
  const hn::RebindToUnsigned<decltype(kHalves)> tag;
  return hn::BitCast(kHalves, hn::AverageRound(hn::BitCast(tag, a), hn::BitCast(tag, b)));
}

// These two wrap.
HWY_INLINE Vector subtract(Vector a, Vector b) { return each<subtract_halves>(a, b); }
HWY_INLINE Vector multiply(Vector a, Vector b) { return each<multiply_halves>(a, b); }

// Saturates.
HWY_INLINE Vector add(Vector a, Vector b) { return each<add_halves>(a, b); }

// a b / 2^15, rounded. `b` is never -2^15.
HWY_INLINE Vector scale(Vector a, Vector b) { return each<scale_halves>(a, b); }

// Of unsigned halves, rounded up.
HWY_INLINE Vector mean(Vector a, Vector b) { return each<mean_halves>(a, b); }

// Rounded down.
HWY_INLINE Vector quarter(Vector a) { return each<quarter_halves>(a, a); }

// An eighth of the way from `a` to `b`, rounded down.
HWY_INLINE Vector follow(Vector a, Vector b) { return each<follow_halves>(a, b); }

// The low half, in both.
HWY_INLINE Vector twice(Vector pair) {
#if HWY_TARGET == HWY_SCALAR
  return all(low(pair), low(pair));
#else
  alignas(16) static constexpr std::int32_t kBytes[] = {0x01000100, 0x05040504, 0x09080908,
                                                        0x0D0C0D0C};
  return hn::TableLookupBytes(pair, hn::LoadDup128(kInts, kBytes));
#endif
}

}  // namespace pairs
}  // namespace qcodec::paired::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
