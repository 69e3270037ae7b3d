// The gray model's work on one pel in each lane of a vector: prediction, context and learning.
// Highway compiles this header once for each target.
//
//        NNW NN NNE
//    NWW NW  N  NE  NEE
//    WW  W   ?
//
// Two predictors compete. One is linear in these ten neighbours and learns by normalised least mean
// squares. Its weights are the mean of those left at W and at NE, so what is learned spreads over
// the page in two dimensions. The other is the median of W, N and W + N - NW, which suits graphics.

#if defined(QCODEC_GRAY_PREDICTOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_GRAY_PREDICTOR_INL_H
#undef QCODEC_GRAY_PREDICTOR_INL_H
#else
#define QCODEC_GRAY_PREDICTOR_INL_H
#endif

#include <hwy/highway.h>

#include "models/cpu/pairs-inl.h"
#include "models/gray/memory.h"
#include "models/gray/wavefront.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray::HWY_NAMESPACE {

using namespace paired::HWY_NAMESPACE;

// This loop has dozens of constants.
HWY_INLINE Vector all(std::int32_t value) { return hoisted(value); }
HWY_INLINE Vector all(int low, int high) { return all(pair_of(low, high)); }

// What a pel sees. Each pair is named for its low half.
struct Neighbours {
  Vector w, n, nw, nee, nne, nnw;
  Vector w_errors, n_errors, nee_errors;
  Learned<Vector> w_learned, ne_learned;
};

// The high half of a float is log2 with 7 fraction bits, linear between powers of two, plus a bias.
// The conversion is exact below 2^24.
inline constexpr int kLogBias = 127 << 7;
HWY_INLINE Vector as_float(Vector positive) {
  return hn::BitCast(kInts, hn::ConvertTo(kFloats, positive));
}

// For any number. Clearing its ninth bit keeps the conversion's rounding from the high half.
HWY_INLINE Vector wide_as_float(Vector positive) {
  return as_float(hn::AndNot(shift_down<8>(positive), positive));
}

HWY_INLINE Vector clamp(Vector value, Vector low, Vector high) {
  return hn::Min(hn::Max(value, low), high);
}

class Forecast {
 public:
  Forecast() = default;

  QCODEC_STAGE Forecast(const Neighbours& around, Vector max_sample) : max_sample_(max_sample) {
    predict_linear(around);
    const Vector w = low_half(around.w);
    const Vector n = low_half(around.n);
    const Vector nw = high_half(around.n);
    median_ = hn::ShiftLeft<kFraction>(clamp(w + (n - nw), hn::Min(w, n), hn::Max(w, n)));
    learned_.scores = pairs::mean(around.w_learned.scores, around.ne_learned.scores);
    const Mask use_median = pairs::dot(learned_.scores, all(15, -16)) > all(0);  // If 1/16 better.
    chosen_ = hn::IfThenElse(use_median, median_, linear_);

    const Vector activity = expected_error(around);
    const Vector level = level_of(activity);
    const Vector coarse = shift_down<kCoarseShift>(level);
    const Vector median_set = all(kMedianContexts) +
                              hn::IfThenElseZero(w == nw, all(kCoarseLevels)) +
                              hn::IfThenElseZero(n == nw, all(2 * kCoarseLevels));

    // Within twice the expected error of an end of the range, predict the end itself. Scanners clip
    // paper to white, and this gives all those samples the same rank.
    const Vector rounded = shift_down<kFraction>(chosen_ + all(1 << (kFraction - 1)));
    const Vector room = hn::Min(rounded, max_sample - rounded);
    const Mask near_end = hn::ShiftLeft<kActivityFraction - 1>(room) < activity;
    const Mask at_end = hn::ShiftLeft<kActivityFraction + 1>(room) < activity;
    const Vector end_set = hn::IfThenElse(at_end, all(kAtEndContexts), all(kNearEndContexts));
    nearer_end_ = hn::IfThenZeroElse(rounded == room, max_sample);
    prediction_ = hn::IfThenElse(near_end, nearer_end_, rounded);
    two_sided_ranks_ = hn::IfThenZeroElse(near_end, room + room);
    lean_ = hn::BroadcastSignBit(hn::ShiftLeft<kFraction>(rounded) - chosen_);
    context_ = hn::IfThenElse(near_end, end_set + coarse,
                              hn::IfThenElse(use_median, median_set + coarse, level));
  }

  HWY_INLINE Vector context() const { return context_; }
  HWY_INLINE Vector prediction() const { return prediction_; }

  // Samples are ranked by their distance from the prediction, the side to which it leans first.
  // Past the nearer end of the range, only the other side is left.
  QCODEC_STAGE Vector rank_of(Vector sample) const {
    const Vector difference = mirror(sample - prediction_);
    const Vector alternating = hn::ShiftLeft<1>(difference) ^ hn::BroadcastSignBit(difference);
    const Vector from_end = hn::Abs(nearer_end_ - sample);
    return hn::IfThenElse(from_end > two_sided_ranks_, from_end, alternating);
  }

  // A rank above max_sample comes only from damage, and still gives a sample in range.
  QCODEC_STAGE Vector sample_of(Vector rank) const {
    const Vector difference = shift_down<1>(rank) ^ hn::BroadcastSignBit(hn::ShiftLeft<31>(rank));
    const Vector from_end = hn::Abs(nearer_end_ - hn::Min(rank, max_sample_));
    return hn::IfThenElse(rank > two_sided_ranks_, from_end, prediction_ + mirror(difference));
  }

  HWY_INLINE Vector error(Vector sample) const { return distance(sample, chosen_); }

  QCODEC_STAGE Learned<Vector> learn(Vector sample) const {
    // The step is error * tap / energy. Dividing both error and tap by the energy's root keeps each
    // within 16 bits at any depth. Limiting the first keeps an outlier from undoing what is known.
    // With e = log(energy) / 2, that is (511 - the top 8 bits of e's fraction) << 3 >> floor(e).
    const Vector root = energy_ - all(kLogBias << 16);
    const Vector inverse_root = shift_down(
        hn::AndNot(shift_down<16 - 3>(root), all(0xFF << 3)) | all(256 << 3), shift_down<24>(root));
    const Vector miss = hn::ShiftLeft<kFraction>(sample) - linear_;
    const Vector gain =
        clamp(hn::ShiftRight<3>(miss * inverse_root), all(-kMaxGain), all(kMaxGain));
    const Vector near_gain = pairs::twice(gain);
    const Vector far_gain = pairs::quarter(near_gain);
    const Vector normaliser = pairs::twice(inverse_root);
    Learned<Vector> next;
    for (int i = 0; i < kTapPairs; ++i) {
      const Vector tap = pairs::multiply(taps_[i], normaliser);
      // Just under a half, so that odd weights round towards zero and do not drift.
      const Vector half = pairs::scale(learned_.weights[i], all(0x3FFF, 0x3FFF));
      next.weights[i] = pairs::add(half, pairs::scale(tap, i < kNearPairs ? near_gain : far_gain));
    }
    const Vector errors = distance(sample, linear_) | hn::ShiftLeft<16>(distance(sample, median_));
    next.scores = pairs::follow(learned_.scores, errors);
    return next;
  }

 private:
  // Fraction bits.
  static constexpr int kFraction = 4;  // Of predictions and errors.
  static constexpr int kWeightFraction = 14;
  static constexpr int kActivityFraction = kFraction + 5;

  static constexpr int kNearPairs = 2;  // These taps learn four times as fast.
  static constexpr int kMaxGain = 1 << 13;

  HWY_INLINE void predict_linear(const Neighbours& around) {
    const Vector base = pairs::mean(around.w, around.n);
    const Vector bases = pairs::twice(base);
    const Vector samples[kTapPairs] = {
        pairs::join(around.w, around.nee),   // W, NE
        around.n,                            // N, NW
        pairs::join(around.nee, around.w),   // NEE, WW
        around.nne,                          // NNE, NN
        pairs::join(around.nnw, around.nw),  // NNW, NWW
    };
    Vector sum = all(1 << (kWeightFraction - kFraction - 1));
    Vector near_energy = all(0);
    Vector far_energy = all(0);
    for (int i = 0; i < kTapPairs; ++i) {
      taps_[i] = pairs::subtract(samples[i], bases);
      learned_.weights[i] = pairs::add(around.w_learned.weights[i], around.ne_learned.weights[i]);
      sum += pairs::dot(taps_[i], learned_.weights[i]);
      (i < kNearPairs ? near_energy : far_energy) += pairs::dot(taps_[i], taps_[i]);
    }
    energy_ = wide_as_float(shift_down<2>(near_energy) + shift_down<4>(far_energy) + all(3));
    const Vector linear =
        hn::ShiftLeft<kFraction>(low_half(base)) + hn::ShiftRight<kWeightFraction - kFraction>(sum);
    linear_ = clamp(linear, all(0), hn::ShiftLeft<kFraction>(max_sample_));
  }

  // A weighted mean, with kActivityFraction fraction bits.
  HWY_INLINE Vector expected_error(const Neighbours& around) const {
    return pairs::dot(around.w_errors, all(8, 4)) + pairs::dot(around.n_errors, all(7, 2)) +
           pairs::dot(around.nee_errors, all(1, 4)) + pairs::dot(learned_.scores, all(3, 3)) +
           all(32);
  }

  // About three levels an octave, from 0 where all is flat. A fifth of the weight is on the
  // root of the taps' energy.
  HWY_INLINE Vector level_of(Vector activity) const {
    const Vector logs = pairs::join(high_half(as_float(activity)), energy_);
    const Vector sum = pairs::dot(logs, all(80, 10)) - all((80 + 10) * kLogBias + (12 << 12));
    return hn::Min(hn::ShiftRight<12>(sum), all(kLevels - 1));
  }

  static HWY_INLINE Vector distance(Vector sample, Vector prediction) {
    return hn::Min(hn::Abs(hn::ShiftLeft<kFraction>(sample) - prediction), all(0x7FFF));
  }

  // Makes the side to which the prediction leans the negative one.
  HWY_INLINE Vector mirror(Vector difference) const { return (difference ^ lean_) - lean_; }

  Vector max_sample_;
  Vector taps_[kTapPairs];
  Learned<Vector> learned_;  // The weights are whole here.
  Vector energy_;            // Of the taps, as a float.
  Vector linear_;            // These three have kFraction fraction bits.
  Vector median_;
  Vector chosen_;
  Vector prediction_;
  Vector lean_;             // -1 if the prediction was rounded down, otherwise 0.
  Vector nearer_end_;       // 0 or max_sample.
  Vector two_sided_ranks_;  // Up to this rank, samples lie on both sides of the prediction.
  Vector context_;
};

}  // namespace qcodec::gray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
