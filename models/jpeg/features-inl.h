// What the network is shown of a block at each step, and how the coded coefficients change that.
// Highway compiles this header once for each target.

#if defined(QCODEC_JPEG_FEATURES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_JPEG_FEATURES_INL_H
#undef QCODEC_JPEG_FEATURES_INL_H
#else
#define QCODEC_JPEG_FEATURES_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>

#include "models/jpeg/forecast-inl.h"
#include "models/jpeg/quantisers.h"
#include "models/jpeg/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::HWY_NAMESPACE {

// What a coefficient of each frequency adds at the block's upper or left border, in Q15. That is
// half a pel beyond the first, going by the first two.
inline constexpr int kAtBorder[8] = {11585, 17292, 19570, 22032, 23170, 21688, 16973, 9346};

// Roughly a logarithm that keeps the sign, from sixteenths to Q8.
QCODEC_STAGE Vector compand(Vector value) {
  const Vector fine = limit(value, 48);
  return plus(plus(plus(fine, fine), shifted<1>(limit(value, 256))),
              plus(shifted<3>(limit(value, 1536)), shifted<6>(value)));
}

// Appends rows.
class RowWriter {
 public:
  RowWriter(Slice slice, Row* rows) : slice_(slice), next_(rows) {}

  HWY_INLINE void add(Vector pair) { slice_.set(*next_++, pair); }

 private:
  Slice slice_;
  Row* next_;
};

HWY_INLINE Vector log_quantisers(const Quantisers& quantisers, int rank, int other_rank) {
  return all(quantisers.log[rank] / 4 - 192, quantisers.log[other_rank] / 4 - 192);
}

HWY_INLINE Vector clip(Vector pels) { return lesser(greater(pels, both(kBlack)), both(kWhite)); }

// 256 in each half whose bit is set.
HWY_INLINE Vector two_flags(Vector bits, int lower) {
  return (hn::ShiftRightSame(bits, lower) & all(3)) * all(256, 128) & both(256);
}

// Turns the guides' pels into coefficients. Their DC is relative to their own upper and left edges,
// as the block's is to its neighbours'.
inline void open_guides(Slice slice, const Opening& opening, Group& group) {
  Rows<64> rows;
  for (int i = 0; i < 64; ++i) {
    const Vector pels = make_pair(hn::ShiftRightSame(slice(opening.guides[0][i / 4]), 8 * (i % 4)),
                                  hn::ShiftRightSame(slice(opening.guides[1][i / 4]), 8 * (i % 4)));
    slice.set(rows[i], plus(hn::ShiftLeft<4>(pels & both(255)), both(kBlack)));
  }
  Vector edges = all(0);
  for (int i = 0; i < 8; ++i) {
    edges = plus(edges, shifted<1>(plus(slice(rows[i]), slice(rows[8 * i]))));
  }
  transform_lines(slice, rows.data(), 1, 8);
  transform_lines(slice, rows.data(), 8, 1);
  slice.set(rows[0], minus(slice(rows[0]), edges));
  for (int rank = 0; rank < 64; ++rank) slice.set(group.block[rank], slice(rows[kScan[rank]]));
}

// Returns the first guess at the DC.
inline Vector open_blocks(Slice slice, const Design& design, const Opening& opening, Group& group) {
  Vector sum = all(0);
  for (const Row& border : group.borders) sum += pairs::dot(slice(border), both(1));
  const Vector base = hn::ShiftRight<1>(sum);
  const Vector bases = pairs::twice(base);
  Line mismatch = transform(load_line(slice, group.borders.data(), 1));
  mismatch.at[0] = minus(mismatch.at[0], scale(bases, both(kAtBorder[0])));
  store_line(slice, mismatch, group.mismatch.data(), 1);
  slice.set(group.end, all(64));
  slice.set(group.agreement, all(0));
  slice.set(group.energy, all(0));
  if (design.guided()) {
    open_guides(slice, opening, group);
  } else {
    for (Row& row : group.block) slice.set(row, all(0));
    const Vector paper = hn::ShiftLeft<3>(slice(group.paper));
    slice.set(group.block[0], minus(make_pair(all(8 * kWhite), paper), bases));
  }
  return base;
}

// Starts the blocks, and shows the step that codes their DC.
inline void show_first_step(Slice slice, const Design& design, const Quantisers& quantisers,
                            const Opening& opening, Group& group, View& view) {
  const Vector base = open_blocks(slice, design, opening, group);
  slice.set(view.base, base);
  const Vector forecast = slice(group.block[0]);
  const Vector behind = minus(slice(opening.behind), pairs::twice(base));
  const Vector ahead = minus(slice(opening.ahead), pairs::twice(base));
  const Vector activity = slice(opening.activity);
  const Vector unknown = two_flags(activity, Opening::kUnknown);

  RowWriter inputs(slice, view.inputs.data());
  Vector unrest = all(0);
  for (const Row& mismatch : group.mismatch) {
    inputs.add(compand(slice(mismatch)));
    unrest = plus(unrest, shifted<2>(magnitude(slice(mismatch))));
  }
  for (const Row& summary : opening.summaries) inputs.add(compand(slice(summary)));
  inputs.add(minus(two_flags(activity, Opening::kCorners), shifted<1>(unknown)));
  inputs.add(two_flags(activity, Opening::kAhead));
  inputs.add(compand(behind));
  inputs.add(compand(forecast));
  inputs.add(compand(unrest));
  inputs.add(log_quantisers(quantisers, 0, 20));

  Coefficient& dc = view.coefficients[0];
  RowWriter terms(slice, dc.terms.data());
  terms.add(forecast);
  terms.add(slice(group.mismatch[0]));
  terms.add(behind);
  terms.add(ahead);
  for (int i = 1; i <= kMaxTerms - 4; ++i) terms.add(slice(group.mismatch[i]));
  RowWriter sizes(slice, dc.sizes.data());
  sizes.add(compand(magnitude(forecast)));
  sizes.add(compand(unrest));
  sizes.add(compand(magnitude(behind)));
  sizes.add(unknown);
  sizes.add(compand(magnitude(ahead)));
}

// A block's rows by their place, with zeros all round. The DC counts from the paper's level.
class Around {
 public:
  HWY_INLINE Around(Slice slice, const Group& group)
      : slice_(slice),
        block_(group.block),
        dc_(minus(slice(group.block[0]), make_pair(hn::ShiftLeft<3>(slice(group.paper)), all(0)))) {
  }

  HWY_INLINE Vector at(int u, int v) const {
    if (((u | v) & ~7) != 0) return all(0);
    return u + v == 0 ? dc_ : slice_(block_[kRanks[8 * v + u]]);
  }

  // The rows `along` and `aside` of (u, v) vertically, and the same horizontally.
  HWY_INLINE Vector values(int u, int v, int along, int aside) const {
    return make_pair(at(u + aside, v + along), at(u + along, v + aside));
  }

  HWY_INLINE Vector sizes(int u, int v, int along, int aside) const {
    return compand(shifted<1>(
        pairs::add(magnitude(at(u + aside, v + along)), magnitude(at(u + along, v + aside)))));
  }

 private:
  Slice slice_;
  const Rows<64>& block_;
  Vector dc_;
};

inline constexpr int kLookAhead = 12;

// How many steps of their quantisers each forecast expects of the next few coefficients.
HWY_INLINE Vector still_expected(Slice slice, const Group& group, const Quantisers& quantisers,
                                 int first) {
  Vector sum = all(0);
  for (int rank = first; rank < std::min(first + kLookAhead, 64); ++rank) {
    const Vector size = magnitude(slice(group.block[rank]));
    const Vector steps = scale(size, both(quantisers.reciprocal[rank]));
    sum = pairs::add(sum, greater(minus(steps, both(2)), all(0)));
  }
  return sum;
}

inline void show_step(Slice slice, const Design& design, const Step& step,
                      const Quantisers& quantisers, Group& group, View& view) {
  if (step.rounds > 0) refine_forecasts(slice, step, group);
  slice.set(view.base, all(0));
  const Around around(slice, group);

  RowWriter inputs(slice, view.inputs.data());
  Vector recent = all(0);
  for (int rank = step.first - step.count_before; rank < step.first; ++rank) {
    const Vector known = around.at(kScan[rank] % 8, kScan[rank] / 8);
    inputs.add(compand(known));
    recent = pairs::add(recent, shifted<2>(magnitude(known)));
  }
  for (int i = 0; i < step.count; ++i) {
    const int rank = step.first + i;
    const int u = kScan[rank] % 8;
    const int v = kScan[rank] / 8;
    const Vector forecast = slice(group.block[rank]);
    const Vector mismatch = pairs::join(slice(group.mismatch[u]), slice(group.mismatch[v]));
    const Vector small_forecast = compand(forecast);
    const Vector small_mismatch = compand(mismatch);
    RowWriter terms(slice, view.coefficients[i].terms.data());
    terms.add(forecast);
    terms.add(mismatch);
    terms.add(around.values(u, v, -1, 0));
    terms.add(around.values(u, v, -2, 0));
    RowWriter sizes(slice, view.coefficients[i].sizes.data());
    sizes.add(magnitude(small_forecast));
    sizes.add(magnitude(small_mismatch));
    sizes.add(around.sizes(u, v, -1, 0));
    sizes.add(make_pair(log_quantisers(quantisers, rank, rank),
                        compand(magnitude(minus(forecast, high_of(forecast))))));
    if (!design.plan.rich) continue;
    terms.add(around.values(u, v, -1, 1));
    terms.add(make_pair(around.at(u - 1, v - 1), around.at(u - 2, v - 2)));
    terms.add(around.values(u, v, -2, 2));
    sizes.add(around.sizes(u, v, -1, 1));
    inputs.add(small_forecast);
    inputs.add(small_mismatch);
  }

  inputs.add(compand(recent));
  inputs.add(compand(still_expected(slice, group, quantisers, step.first)));
  inputs.add(slice(group.tally));
  inputs.add(pairs::multiply(limit(minus(slice(group.lengths), both(step.number)), 4), both(64)));
  inputs.add(compand(slice(group.agreement)));
  inputs.add(make_pair(log_quantisers(quantisers, step.first + step.count / 2, 0),
                       compand(slice(group.energy))));
}

// Takes in the step's values, which are 0 in the lanes that have ended.
inline void absorb_step(Slice slice, const Step& step, const Quantisers& quantisers,
                        const View& view, Group& group) {
  const Vector bases = pairs::twice(slice(view.base));
  Vector tally = all(0);
  Vector agreement = slice(group.agreement);
  Vector energy = slice(group.energy);
  for (int i = 0; i < step.count; ++i) {
    const int rank = step.first + i;
    const int u = kScan[rank] % 8;
    const int v = kScan[rank] / 8;
    const Vector quantised = pairs::twice(slice(view.coefficients[i].value));
    const Vector value = pairs::multiply(quantised, both(16 * quantisers.step[rank]));
    const Vector change = minus(value, bases);
    slice.set(group.mismatch[u],
              minus(slice(group.mismatch[u]), scale(change, all(kAtBorder[v], 0))));
    slice.set(group.mismatch[v],
              minus(slice(group.mismatch[v]), scale(change, all(0, kAtBorder[u]))));
    if (rank == 0) {
      slice.set(group.block[0], pairs::join(value, change));
      slice.set(group.paper, hn::Max(slice(group.paper), hn::ShiftRight<3>(low_of(value))));
      continue;
    }
    const Vector forecast = slice(group.block[rank]);
    const Vector known = pairs::join(value, minus(value, pairs::twice(forecast)));
    slice.set(group.block[rank], known);
    tally = plus(tally, lesser(magnitude(quantised), all(1, 4)));
    agreement = pairs::add(agreement, scale(value, pairs::multiply(limit(forecast, 64), both(64))));
    energy = pairs::add(energy, shifted<3>(magnitude(known)));
  }
  slice.set(group.tally, pairs::multiply(tally, all(128, 32)));
  slice.set(group.agreement, agreement);
  slice.set(group.energy, energy);
}

inline void paint_blocks(Slice slice, const Group& group, bool with_pels, Painting& painting) {
  Rows<64> rows;
  for (int rank = 0; rank < 64; ++rank) {
    slice.set(rows[kScan[rank]],
              hn::IfThenElseZero(all(rank) < slice(group.end), slice(group.block[rank])));
  }
  transform_lines_back(slice, rows.data(), 8, 1);
  transform_lines_back(slice, rows.data(), 1, 8);
  for (int i = 0; i < 8; ++i) {
    const Vector last = clip(make_pair(slice(rows[56 + i]), slice(rows[8 * i + 7])));
    const Vector inner = clip(make_pair(slice(rows[48 + i]), slice(rows[8 * i + 6])));
    slice.set(painting.borders[i], clip(plus(last, shifted<1>(minus(last, inner)))));
  }
  for (int word = 0; with_pels && word < kPelWords; ++word) {
    Vector four = all(0);
    for (int i = 3; i >= 0; --i) {
      const Vector pel = shifted<4>(plus(clip(slice(rows[4 * word + i])), both(8 - kBlack)));
      four = hn::ShiftLeft<8>(four) | (pel & all(255));
    }
    slice.set(painting.pels[word], four);
  }
}

}  // namespace qcodec::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
