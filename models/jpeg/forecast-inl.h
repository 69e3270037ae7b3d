// The cosine transform in 16 bits, and the forecast of a block's unknown coefficients. Highway
// compiles this header once for each target.
//
// No pel is whiter than white, and most of a page's are exactly that. So where the known
// coefficients alone overshoot, the unknown ones must make up for it.

#if defined(QCODEC_JPEG_FORECAST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_JPEG_FORECAST_INL_H
#undef QCODEC_JPEG_FORECAST_INL_H
#else
#define QCODEC_JPEG_FORECAST_INL_H
#endif

#include <hwy/highway.h>

#include "models/jpeg/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::HWY_NAMESPACE {

// cos(k pi / 16) / 2 in Q15.
inline constexpr int kCosines[8] = {16384, 16069, 15137, 13623, 11585, 9102, 6270, 3196};
inline constexpr int kRootHalf = 23170;

// A row or column of a block.
struct Line {
  Vector at[8];
};

HWY_INLINE Line load_line(Slice slice, const Row* rows, int stride) {
  return {{slice(rows[0]), slice(rows[stride]), slice(rows[2 * stride]), slice(rows[3 * stride]),
           slice(rows[4 * stride]), slice(rows[5 * stride]), slice(rows[6 * stride]),
           slice(rows[7 * stride])}};
}

HWY_INLINE void store_line(Slice slice, const Line& line, Row* rows, int stride) {
  QCODEC_UNROLL(8)
  for (int i = 0; i < 8; ++i) slice.set(rows[i * stride], line.at[i]);
}

struct Turned {
  Vector first;
  Vector second;
};

// Reflects (a, b) in the line at k pi / 32, and halves it. Like any reflection, it undoes itself.
HWY_INLINE Turned turn(Vector a, Vector b, int k) {
  const Vector cosine = both(kCosines[k]);
  const Vector sine = both(kCosines[8 - k]);
  return {plus(scale(a, cosine), scale(b, sine)), minus(scale(a, sine), scale(b, cosine))};
}

HWY_INLINE Turned fold(Vector a, Vector b) { return {plus(a, b), minus(a, b)}; }

HWY_INLINE Turned fold_scaled(Vector a, Vector b, int factor) {
  return fold(scale(a, both(factor)), scale(b, both(factor)));
}

// Chen's factorisation.
QCODEC_STAGE Line transform(const Line& pels) {
  const auto [s0, d0] = fold(pels.at[0], pels.at[7]);
  const auto [s1, d1] = fold(pels.at[1], pels.at[6]);
  const auto [s2, d2] = fold(pels.at[2], pels.at[5]);
  const auto [s3, d3] = fold(pels.at[3], pels.at[4]);
  const auto [e0, f0] = fold(s0, s3);
  const auto [e1, f1] = fold(s1, s2);
  const auto [x0, x4] = fold_scaled(e0, e1, kCosines[4]);
  const auto [x2, x6] = turn(f0, f1, 2);
  const auto [t0, t1] = fold_scaled(d1, d2, kRootHalf);
  const auto [a0, a1] = fold(d0, t0);
  const auto [a3, a2] = fold(d3, t1);
  const auto [x1, x7] = turn(a0, a3, 1);
  const auto [x5, x3] = turn(a1, a2, 5);
  return {{x0, x1, x2, x3, x4, x5, x6, x7}};
}

// The same steps backwards.
QCODEC_STAGE Line transform_back(const Line& x) {
  const auto [a1, a2] = turn(x.at[5], x.at[3], 5);
  const auto [a0, a3] = turn(x.at[1], x.at[7], 1);
  const auto [d3, t1] = fold(a3, a2);
  const auto [d0, t0] = fold(a0, a1);
  const auto [d1, d2] = fold_scaled(t0, t1, kRootHalf);
  const auto [f0, f1] = turn(x.at[2], x.at[6], 2);
  const auto [e0, e1] = fold_scaled(x.at[0], x.at[4], kCosines[4]);
  const auto [s1, s2] = fold(e1, f1);
  const auto [s0, s3] = fold(e0, f0);
  const auto [p0, p7] = fold(s0, d0);
  const auto [p1, p6] = fold(s1, d1);
  const auto [p2, p5] = fold(s2, d2);
  const auto [p3, p4] = fold(s3, d3);
  return {{p0, p1, p2, p3, p4, p5, p6, p7}};
}

QCODEC_STAGE void transform_lines(Slice slice, Row* rows, int stride, int next_line) {
  for (int i = 0; i < 8; ++i, rows += next_line) {
    store_line(slice, transform(load_line(slice, rows, stride)), rows, stride);
  }
}

QCODEC_STAGE void transform_lines_back(Slice slice, Row* rows, int stride, int next_line) {
  for (int i = 0; i < 8; ++i, rows += next_line) {
    store_line(slice, transform_back(load_line(slice, rows, stride)), rows, stride);
  }
}

inline constexpr int kFaintInk = 80 * 16;
inline constexpr int kDarkInk = kBlack + 40 * 16;
inline constexpr int kPull = 8192;  // Q15.

// Takes both forecasts to pels, makes those more like a page's, and transforms them again. The
// first forecast only clips. The second also fades faint ink into the paper, allows no ink that is
// quite black, and draws the block's edges towards its neighbours.
HWY_INLINE void make_plausible(Slice slice, const Group& group, Rows<64>& rows) {
  transform_lines_back(slice, rows.data(), 8, 1);
  const Vector paper = make_pair(all(kWhite), slice(group.paper));
  const Vector depth = greater(minus(paper, all(kBlack, kDarkInk)), all(0));
  const Vector faint = all(1, kFaintInk);
  const Vector fading = all(32767, 32767 / kFaintInk);
  const Vector pull = all(0, kPull);
  for (int y = 0; y < 8; ++y) {
    Line pels = transform_back(load_line(slice, &rows[8 * y], 1));
    const Vector left = pairs::twice(high_of(slice(group.borders[y])));
    pels.at[0] = plus(pels.at[0], scale(minus(left, pels.at[0]), pull));
    QCODEC_UNROLL(8)
    for (int x = 0; x < 8; ++x) {
      Vector pel = pels.at[x];
      if (y == 0) pel = plus(pel, scale(minus(pairs::twice(slice(group.borders[x])), pel), pull));
      const Vector ink = greater(minus(paper, pel), all(0));
      const Vector faded = scale(ink, pairs::multiply(lesser(ink, faint), fading));
      pels.at[x] = minus(paper, lesser(faded, depth));
    }
    store_line(slice, transform(pels), &rows[8 * y], 1);
  }
  transform_lines(slice, rows.data(), 8, 1);
}

// Each round moves the unknown coefficients well past their plausible values, which saves rounds.
HWY_NOINLINE inline void refine_forecasts(Slice slice, const Step& step, Group& group) {
  const Vector overshoot = all(31130, 22938);  // 0.95 and 0.7.
  Rows<64> rows;
  for (int rank = step.first; rank < 64; ++rank) {
    slice.set(rows[kScan[rank]], slice(group.block[rank]));
  }
  for (int round = 0; round < step.rounds; ++round) {
    for (int rank = 0; rank < step.first; ++rank) {
      slice.set(rows[kScan[rank]], pairs::twice(slice(group.block[rank])));
    }
    make_plausible(slice, group, rows);
    for (int rank = step.first; rank < 64; ++rank) {
      const Vector plausible = slice(rows[kScan[rank]]);
      const Vector next =
          plus(plausible, scale(minus(plausible, slice(group.block[rank])), overshoot));
      slice.set(rows[kScan[rank]], next);
      slice.set(group.block[rank], next);
    }
  }
}

}  // namespace qcodec::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
