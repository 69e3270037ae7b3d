#include "models/jpeg/mixed_values.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <utility>

#include "codec/error.h"
#include "codec/range_coder.h"
#include "models/fixed_math.h"

namespace qcodec::jpeg {
namespace {

using namespace fixed_math;

// A lane's distribution, over *distances* from a centre, which count up on the side of the mean.
class Curve {
 public:
  Curve(const Coefficient& coefficient, int lane, int parts) : parts_(parts) {
    int chief = 0;
    for (int i = 1; i < parts; ++i) {
      if (coefficient.parts[i].share[lane] > coefficient.parts[chief].share[lane]) chief = i;
    }
    const int mean = coefficient.parts[chief].mean[lane];
    centre_ = (mean + 32) >> 6;
    sign_ = mean >= 64 * centre_ ? 1 : -1;
    spread_ = coefficient.parts[chief].spread[lane];
    for (int i = 0; i < parts; ++i) {
      const Part& part = coefficient.parts[i];
      const int share = part.share[lane] - coefficient.parts[chief].share[lane];
      weights_[i] = power(std::max(16 * 256 + share, 0));
      means_[i] = (part.mean[lane] - 64 * centre_) * sign_;
      slopes_[i] = power(14 * 256 - part.spread[lane]);
      total_ += weights_[i] * kCertain;
    }
  }

  int spread() const { return spread_; }
  int distance_of(int value) const { return (value - centre_) * sign_; }
  int value_at(int distance) const { return centre_ + distance * sign_; }
  std::int64_t total() const { return total_; }

  // The mass of the distances below this one.
  std::int64_t below(int distance) const {
    std::int64_t mass = 0;
    for (int i = 0; i < parts_; ++i) {
      const std::int64_t logit = (64 * distance - 32 - means_[i]) * slopes_[i];
      mass += weights_[i] * logistic(clamp_magnitude(logit, kMaxLogit));
    }
    return mass;
  }

 private:
  int parts_;
  int centre_;
  int sign_;
  int spread_;
  std::int64_t total_ = 0;
  std::array<std::int64_t, kMaxParts> weights_{};
  std::array<std::int64_t, kMaxParts> slopes_{};
  std::array<int, kMaxParts> means_{};
};

// A correction to the logarithm of the odds. It moves less as its evidence grows.
struct Nudge {
  static constexpr int kPriorEvidence = 6 << 12;
  static constexpr int kMostEvidence = 96 << 12;

  std::int32_t logit = 0;     // Q20.
  std::int32_t evidence = 0;  // The sum of p (1 - p), in Q12.

  // Newton's step, for an error in Q16.
  void learn(int error, int variance) {
    evidence = std::min(evidence + variance, kMostEvidence);
    logit = clamp_magnitude(logit + error * (1 << 14) / ((evidence >> 2) + kPriorEvidence / 4),
                            8 << 20);
  }
};

template <typename Base, typename Coder>
class MixedValues : public Base {
 public:
  explicit MixedValues(Coder coder) : coder_(std::move(coder)) {}

  LaneSet code_ends(const Design& design, const Step& step, const Group& /*group*/,
                    const View& view, LaneSet live, LaneSet ends) override {
    Nudges& nudges = nudges_[design.guided()];
    LaneSet result = 0;
    for_each_lane(live, [&](int lane) {
      const int odds = view.end_odds[lane];
      const int level = std::clamp((odds >> 9) + 4, 0, 7);
      const std::array chosen = {&nudges.ends[step.first][level], &nudges.end_odds[level]};
      result |= LaneSet{decide(odds, chosen, (ends >> lane & 1) != 0)} << lane;
    });
    return result;
  }

  void code_values(const Design& design, const Step& step, const Group& /*group*/, View& view,
                   LaneSet live) override {
    for (int i = 0; i < step.count; ++i) {
      Coefficient& coefficient = view.coefficients[i];
      Row values{};
      for_each_lane(live, [&](int lane) {
        const Curve curve(coefficient, lane, design.plan.parts);
        const int distance = code_distance(nudges_[design.guided()], step.first + i, curve,
                                           curve.distance_of(coefficient.value[lane]));
        values[lane] = clamp_magnitude(curve.value_at(distance), largest_value(step));
      });
      coefficient.value = values;
    }
    if constexpr (Base::kDecoding) {
      if (coder_.overrun()) throw_damaged("the code of the coefficients is cut short");
    }
  }

 protected:
  Coder coder_;

 private:
  static constexpr int kFar = 4096;  // No distance is as great.
  static constexpr int kKinds = 10;
  static constexpr int kSpreads = 16;

  struct Nudges {
    Nudge end_odds[8];
    Nudge ends[64][8];
    Nudge by_spread[kSpreads][kKinds][3];
    Nudge by_rank[64][kKinds][3];
  };

  // The distances from `low` to before `high`, with the mass below each.
  struct Span {
    int low = -kFar;
    int high = kFar;
    std::int64_t below_low = 0;
    std::int64_t below_high = 0;

    // Whether a distance is outside, under the cut or from the cut on.
    int side(int distance, int cut) const {
      return distance < low || distance >= high ? 0 : distance < cut ? 1 : 2;
    }
  };

  // Steps outwards from the centre, in strides that suit the spread, and then halves the last.
  int code_distance(Nudges& nudges, int rank, const Curve& curve, int distance) {
    const int level = std::clamp((curve.spread() + 5 * 256) >> 7, 0, kSpreads - 1);
    const int zero = curve.distance_of(0);
    Span span{.below_high = curve.total()};
    const auto reaches = [&](int cut, int kind) {
      const std::int64_t below = curve.below(cut);
      // The floor lets the decisions far out in a tail cost about a bit each.
      constexpr std::int64_t kFloor = 1 << 24;
      const int odds =
          logarithm(span.below_high - below + kFloor) - logarithm(below - span.below_low + kFloor);
      const int zero_side = span.side(zero, cut);
      const std::array chosen = {&nudges.by_spread[level][kind][zero_side],
                                 &nudges.by_rank[rank][kind][zero_side]};
      const bool reached = decide(odds, chosen, distance >= cut);
      (reached ? span.low : span.high) = cut;
      (reached ? span.below_low : span.below_high) = below;
      return reached;
    };

    int stride = 1 << std::max((curve.spread() >> 8) + 1, 0);
    const bool upwards = reaches(1, 0);
    for (int taken = 0; span.high - span.low > stride; ++taken) {
      const int kind = 1 + 2 * std::min(taken, 3) + upwards;
      if (reaches(upwards ? span.low + stride : span.high - stride, kind) != upwards) break;
      if (taken >= 5) stride *= 2;
    }
    while (span.high - span.low > 1) reaches((span.low + span.high) >> 1, kKinds - 1);
    return span.low;
  }

  // `odds` is a logarithm in Q8.
  bool decide(int odds, const std::array<Nudge*, 2>& nudges, bool bit) {
    int logit = odds * (1 << 12);
    for (const Nudge* nudge : nudges) logit += nudge->logit;
    const int probability = static_cast<int>(logistic(clamp_magnitude(logit, 18 << 20)) >> 10);
    bit = coder_.template code<20>(probability, bit);
    const int rough = probability >> 4;
    const int error = ((bit ? 1 << 20 : 0) - probability + 8) >> 4;
    const int variance = (rough * ((1 << 16) - rough) + (1 << 19)) >> 20;
    for (Nudge* nudge : nudges) nudge->learn(error, variance);
    return bit;
  }

  std::array<Nudges, 2> nudges_{};
};

class MixingEncoder final : public MixedValues<ValueEncoder, RangeEncoder> {
 public:
  MixingEncoder() : MixedValues({}) {}
  Bytes finish() override { return coder_.finish(); }
};

class MixingDecoder final : public MixedValues<ValueDecoder, RangeDecoder> {
 public:
  explicit MixingDecoder(ByteView code) : MixedValues(RangeDecoder(code)) {}
  void finish() override { coder_.finish(); }
};

}  // namespace

std::unique_ptr<ValueEncoder> make_mixing_encoder() { return std::make_unique<MixingEncoder>(); }

std::unique_ptr<ValueDecoder> make_mixing_decoder(ByteView code) {
  return std::make_unique<MixingDecoder>(code);
}

}  // namespace qcodec::jpeg
