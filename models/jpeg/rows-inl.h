// Vector arithmetic on the rows of a group. Highway compiles this header once for each target.

#if defined(QCODEC_JPEG_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_JPEG_ROWS_INL_H
#undef QCODEC_JPEG_ROWS_INL_H
#else
#define QCODEC_JPEG_ROWS_INL_H
#endif

#include <hwy/highway.h>

#include "codec/compiler.h"
#include "models/cpu/pairs-inl.h"
#include "models/jpeg/group.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
namespace pairs = paired::HWY_NAMESPACE::pairs;
using lanes::HWY_NAMESPACE::kGroupLanes;
using lanes::HWY_NAMESPACE::kInts;
using lanes::HWY_NAMESPACE::Mask;
using lanes::HWY_NAMESPACE::Vector;
using paired::HWY_NAMESPACE::all;
using pairs::Halves;

// One vector's worth of a group's lanes.
struct Slice {
  int first;

  HWY_INLINE Vector operator()(const Row& row) const { return hn::Load(kInts, &row[first]); }
  HWY_INLINE void set(Row& row, Vector vector) const { hn::Store(vector, kInts, &row[first]); }

  HWY_INLINE Mask among(LaneSet lanes) const {
    const Vector bits = all(1) << hn::Iota(kInts, first);
    return hn::TestBit(all(static_cast<int>(lanes)), bits);
  }
};

HWY_INLINE Vector both(int value) { return all(value, value); }
HWY_INLINE Vector low_of(Vector pair) { return hn::ShiftRight<16>(hn::ShiftLeft<16>(pair)); }
HWY_INLINE Vector high_of(Vector pair) { return hn::ShiftRight<16>(pair); }

// Of each, the low 16 bits.
HWY_INLINE Vector make_pair(Vector low, Vector high) {
  return pairs::join(low, hn::ShiftLeft<16>(high));
}

HWY_INLINE Vector clamp_lanes(Vector vector, int low, int high) {
  return hn::Min(hn::Max(vector, all(low)), all(high));
}

HWY_INLINE Halves plus_halves(Halves a, Halves b) { return a + b; }
HWY_INLINE Halves min_halves(Halves a, Halves b) { return hn::Min(a, b); }
HWY_INLINE Halves max_halves(Halves a, Halves b) { return hn::Max(a, b); }

template <int Bits>
HWY_INLINE Halves shift_halves(Halves a, Halves /*unused*/) {
  return hn::ShiftRight<Bits>(a);
}

// All of these work on both halves of a pair, and wrap.
using pairs::scale;
HWY_INLINE Vector plus(Vector a, Vector b) { return pairs::each<plus_halves>(a, b); }
HWY_INLINE Vector minus(Vector a, Vector b) { return pairs::subtract(a, b); }
HWY_INLINE Vector lesser(Vector a, Vector b) { return pairs::each<min_halves>(a, b); }
HWY_INLINE Vector greater(Vector a, Vector b) { return pairs::each<max_halves>(a, b); }
HWY_INLINE Vector magnitude(Vector a) { return greater(a, minus(all(0), a)); }
HWY_INLINE Vector limit(Vector a, int most) { return lesser(greater(a, both(-most)), both(most)); }

template <int Bits>
HWY_INLINE Vector shifted(Vector a) {
  return pairs::each<shift_halves<Bits>>(a, a);
}

}  // namespace qcodec::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
