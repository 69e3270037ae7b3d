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

#include "models/gray_pairs-inl.h"
#include "models/gray_wavefront.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray::HWY_NAMESPACE {

// What a pel leaves for its right neighbour.
struct Trail {
  Vector samples;
  Vector errors;
  Learned<Vector> learned;
};

// The pairs that a pel sees in the rows above, each named for its low half.
struct Above {
  Vector n, nw, nee, nne, nnw;
  Vector n_errors, nee_errors;
  Learned<Vector> learned;  // At NE.
};

// log2 with 7 fraction bits, linear between powers of two: the top of the number as a float.
// Clearing the ninth bit keeps the conversion's rounding from reaching it.
HWY_INLINE Vector rough_log2(Vector positive) {
  const auto real = hn::ConvertTo(kFloats, hn::AndNot(shift_down<8>(positive), positive));
  return shift_down<16>(hn::BitCast(kInts, real)) - all(127 << 7);
}

HWY_INLINE Vector clamp(Vector value, Vector low, Vector high) {
  return hn::Min(hn::Max(value, low), high);
}

class Forecast {
 public:
  Forecast() = default;

  HWY_INLINE Forecast(const Trail& left, const Above& above, Vector max_sample)
      : max_sample_(max_sample) {
    predict_linear(left, above);
    const Vector w = low_half(left.samples);
    const Vector n = low_half(above.n);
    const Vector nw = high_half(above.n);
    median_ = hn::ShiftLeft<kFraction>(clamp(w + (n - nw), hn::Min(w, n), hn::Max(w, n)));
    learned_.scores = pairs::mean(left.learned.scores, above.learned.scores);
    const Mask use_median = pairs::dot(learned_.scores, all(15, -16)) > all(0);
    chosen_ = hn::IfThenElse(use_median, median_, linear_);
    prediction_ = shift_down<kFraction>(chosen_ + all(1 << (kFraction - 1)));

    const Vector level = activity_level(left, above);
    const Vector coarse = shift_down<kCoarseShift>(level);
    const Vector pattern = hn::IfThenElseZero(w == nw, all(kCoarseLevels)) +
                           hn::IfThenElseZero(n == nw, all(2 * kCoarseLevels));
    const Vector inside =
        hn::IfThenElse(use_median, coarse + all(kMedianContexts) + pattern, level);
    room_ = hn::Min(prediction_, max_sample - prediction_);
    context_ = hn::IfThenElse(room_ == all(0), coarse + all(kLimitContexts), inside);
  }

  HWY_INLINE Vector context() const { return context_; }
  HWY_INLINE Vector prediction() const { return prediction_; }

  // Samples are ranked by their distance from the prediction, the side to which it leans first.
  // Past the nearer end of the range, only the other side is left.
  HWY_INLINE Vector rank_of(Vector sample) const {
    const Vector difference = negate_if(leans_up(), sample - prediction_);
    const Vector alternating = hn::ShiftLeft<1>(difference) ^ hn::BroadcastSignBit(difference);
    const Vector from_end = from_nearer_end(sample);
    return hn::IfThenElse(from_end > room_ + room_, from_end, alternating);
  }

  // A rank above max_sample comes only from damage, and still gives a sample in range.
  HWY_INLINE Vector sample_of(Vector rank) const {
    const Vector difference = shift_down<1>(rank) ^ hn::BroadcastSignBit(hn::ShiftLeft<31>(rank));
    return hn::IfThenElse(rank > room_ + room_, from_nearer_end(hn::Min(rank, max_sample_)),
                          prediction_ + negate_if(leans_up(), difference));
  }

  HWY_INLINE void learn(Vector sample, Trail& trail) const {
    const Vector exact = hn::ShiftLeft<kFraction>(sample);
    trail.samples = hn::ShiftLeft<16>(trail.samples) | sample;
    trail.errors = hn::ShiftLeft<16>(trail.errors) | distance(exact, chosen_);
    const Vector errors = distance(exact, linear_) | hn::ShiftLeft<16>(distance(exact, median_));
    trail.learned.scores = pairs::follow(learned_.scores, errors);

    // The step is error * tap / energy. Dividing both error and tap by the energy's root keeps each
    // within 16 bits at any depth. Limiting the first keeps an outlier from undoing what is known.
    const Vector inverse_root = shift_down(hn::ShiftLeft<3>(all(511) - field<0, 8>(log_energy_)),
                                           shift_down<8>(log_energy_));
    const Vector gain = hn::ShiftRight<3>((exact - linear_) * inverse_root);
    const Vector near_gain = pairs::twice(clamp(gain, all(-10000), all(10000)));
    const Vector far_gain = pairs::scale(near_gain, all(8192, 8192));
    const Vector normaliser = pairs::twice(inverse_root);
    for (int i = 0; i < kTapPairs; ++i) {
      const Vector step = pairs::scale(pairs::multiply(taps_[i], normaliser),
                                       i < kNearPairs ? near_gain : far_gain);
      // Just under a half, so that odd weights round towards zero and do not drift.
      const Vector half = pairs::scale(learned_.weights[i], all(0x3FFF, 0x3FFF));
      trail.learned.weights[i] = pairs::add(half, step);
    }
  }

 private:
  static constexpr int kFraction = 4;  // Bits, of predictions and errors.
  static constexpr int kWeightFraction = 14;
  static constexpr int kNearPairs = 2;  // These taps learn four times as fast.

  HWY_INLINE void predict_linear(const Trail& left, const Above& above) {
    const Vector base = pairs::mean(left.samples, above.n);
    const Vector bases = pairs::twice(base);
    const Vector neighbours[kTapPairs] = {pairs::join(left.samples, above.nee), above.n,
                                          pairs::join(above.nee, left.samples), above.nne,
                                          pairs::join(above.nnw, above.nw)};
    Vector sum = all(1 << (kWeightFraction - kFraction - 1));
    Vector near_energy = all(0);
    Vector far_energy = all(0);
    for (int i = 0; i < kTapPairs; ++i) {
      taps_[i] = pairs::subtract(neighbours[i], bases);
      learned_.weights[i] = pairs::add(left.learned.weights[i], above.learned.weights[i]);
      sum += pairs::dot(taps_[i], learned_.weights[i]);
      (i < kNearPairs ? near_energy : far_energy) += pairs::dot(taps_[i], taps_[i]);
    }
    log_energy_ = rough_log2(shift_down<2>(near_energy) + shift_down<4>(far_energy) + all(3));
    const Vector linear =
        hn::ShiftLeft<kFraction>(low_half(base)) + hn::ShiftRight<kWeightFraction - kFraction>(sum);
    linear_ = clamp(linear, all(0), hn::ShiftLeft<kFraction>(max_sample_));
  }

  // The expected size of the error, in about thirds of an octave.
  HWY_INLINE Vector activity_level(const Trail& left, const Above& above) const {
    const Vector errors =
        pairs::dot(left.errors, all(8, 4)) + pairs::dot(above.n_errors, all(6, 2)) +
        pairs::dot(above.nee_errors, all(2, 4)) + pairs::dot(learned_.scores, all(4, 0)) + all(32);
    const Vector logs = rough_log2(errors) | hn::ShiftLeft<16>(log_energy_);
    const Vector level = hn::ShiftRight<12>(pairs::dot(logs, all(80, 10)) - all(56 * 1024));
    return clamp(level, all(0), all(kLevels - 1));
  }

  static HWY_INLINE Vector distance(Vector a, Vector b) {
    return hn::Min(hn::Abs(a - b), all(0x7FFF));
  }

  static HWY_INLINE Vector negate_if(Mask negate, Vector value) {
    return hn::IfThenElse(negate, hn::Neg(value), value);
  }

  HWY_INLINE Mask leans_up() const { return chosen_ > hn::ShiftLeft<kFraction>(prediction_); }

  // Its own inverse.
  HWY_INLINE Vector from_nearer_end(Vector value) const {
    return hn::IfThenElse(prediction_ == room_, value, max_sample_ - value);
  }

  Vector max_sample_;
  Vector taps_[kTapPairs];
  Learned<Vector> learned_;  // The weights are whole here.
  Vector log_energy_;
  Vector linear_;  // These three have kFraction fraction bits.
  Vector median_;
  Vector chosen_;
  Vector prediction_;
  Vector room_;  // From the prediction to the nearer end of the range.
  Vector context_;
};

}  // namespace qcodec::gray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
