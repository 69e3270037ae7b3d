// A linear predictor whose weights follow the least-squares fit to the pels nearby.
//
// Each group of columns keeps the second moments of the pels around it, as a fading blend of those
// to its left and above, so a window of any size costs the same. The normal equations are never
// solved outright: a few steps of descent with momentum, from the neighbours' weights, need no
// division and overfit less.

#if defined(QCODEC_GRAY_MIX_LOCAL_FIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_GRAY_MIX_LOCAL_FIT_INL_H
#undef QCODEC_GRAY_MIX_LOCAL_FIT_INL_H
#else
#define QCODEC_GRAY_MIX_LOCAL_FIT_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/compiler.h"
#include "models/gray_mix/math.h"
#include "models/gray_mix/terms.h"
#include "models/gray_mix/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {

struct Window {
  int span_bits;  // 2^span_bits columns make a group.
  int fade;       // The moments lose this many 256ths from one group to the next.
  int steps;      // Of descent, at each pel.
  int pull_bits;  // A group starts 2^-pull_bits of the way towards the long-run weights.
};

template <int Size>
class LocalFit {
 public:
  // A group's pels add to the trace of the moments what fading takes from a trace of 1. It thus
  // stays below 1, which keeps descent stable and every sum within its type.
  explicit LocalFit(const Window& window)
      : window_(window),
        log_length_(11 * 256 + (logarithm(window.fade) - 256 * window.span_bits) / 2) {}

  void start_tile(int width) {
    groups_.assign(((width - 1) >> window_.span_bits) + 1, {});
    group_ = nullptr;
    long_run_ = {};
  }

  int predict(const Terms& terms, int x, int y) {
    const int index = x >> window_.span_bits;
    if (group_ != &groups_[index] || y != row_) {
      const int last = static_cast<int>(groups_.size()) - 1;
      group_ = &groups_[index];
      row_ = y;
      inherit(groups_[std::max(index - 1, 0)], groups_[std::min(index + 1, last)]);
      prefetch(groups_[std::min(index + 2, last)]);
    }
    descend();
    return terms.predict(group_->weights);
  }

  void learn(const Terms& terms, int error) {
    alignas(64) std::array<std::int16_t, Size> scaled;
    terms.normalise(error, log_length_, scaled);
    std::int32_t* const moments = group_->moments.data();
    for (int column = 0; column < Size; column += kLanes) {
      const Vector values = load_widened(&scaled[column]);
      const Vector twice = make_pairs(values, values);
      for (int pair = 0; pair < Size / 2; ++pair) {
        std::int32_t* sums = moments + pair * Size + column;
        store(pairs::add(load(sums), pairs::scale(twice, repeat_pair(&scaled[2 * pair]))), sums);
      }
    }
  }

 private:
  struct alignas(64) Group {
    std::array<std::int32_t, Size * Size / 2> moments;  // Q15, as `multiply` wants its matrix.
    std::array<std::int32_t, Size> weights;
  };

  static void prefetch(const Group& group) {
    for (int i = 0; i < Size * Size / 2; i += 16) qcodec::prefetch(&group.moments[i]);
  }

  // The current group still holds what it learned in the row above.
  void inherit(const Group& left, const Group& right) {
    // The shares are 128ths.
    const auto part = [kept = 256 - window_.fade](const Group& from, int i, int share) HWY_ATTR {
      return pairs::scale(load(&from.moments[i]), both(kept * share));
    };
    Group& group = *group_;
    for (int i = 0; i < Size * Size / 2; i += kLanes) {
      const Vector sides = pairs::add(part(left, i, 48), part(right, i, 24));
      store(pairs::add(sides, part(group, i, 56)), &group.moments[i]);
    }
    for (int i = 0; i < Size; i += kLanes) {
      const Vector above = load(&group.weights[i]) + load(&right.weights[i]);
      const Vector blend = round_shift_lanes<2>(above + hn::ShiftLeft<1>(load(&left.weights[i])));
      const Vector gap = round_shift_lanes<8>(load(&long_run_[i])) - blend;
      const Vector pull =
          hn::ShiftRightSame(gap + all(1 << window_.pull_bits >> 1), window_.pull_bits);
      store(blend + pull, &group.weights[i]);
      store(load(&long_run_[i]) - gap, &long_run_[i]);
    }
  }

  // With a weight of -1 on term 0, the product of weights and moments is the gradient. A trace
  // below 1 keeps the magnitudes in a row of moments below 3.5 in sum, so that product fits.
  void descend() {
    std::int32_t* const weights = group_->weights.data();
    const std::int32_t* const moments = group_->moments.data();
    alignas(64) std::array<std::int16_t, Size> narrow;
    alignas(64) std::array<std::int32_t, Size> velocity{};
    for (int step = window_.steps; step > 0; --step) {
      for (int i = 0; i < Size; i += kLanes) {
        const auto first = hn::Iota(kInts, i) == all(0);
        store_narrowed(hn::IfThenElse(first, all(-(1 << Terms::kWeightBits)), load(weights + i)),
                       &narrow[i]);
      }
      multiply<Size, Size>(narrow.data(), 2, moments, [&](int i, Vector slope) HWY_ATTR {
        const Vector before = load(&velocity[i]);
        const Vector after = before - round_shift_lanes<2>(before) - round_shift_lanes<14>(slope);
        store(after, &velocity[i]);
        store(limit_lanes(load(weights + i) + after, Terms::kMaxWeight), weights + i);
      });
    }
  }

  Window window_;
  int log_length_;
  std::vector<Group> groups_;
  Group* group_ = nullptr;
  int row_ = 0;
  alignas(64) std::array<std::int32_t, Size> long_run_{};  // 256 times the mean of recent weights.
};

}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
