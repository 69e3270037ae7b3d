#include "models/bilevel_mix/glyphs/spacing.h"

#include <algorithm>
#include <cstdlib>

namespace qcodec::bilevel_mix {
namespace {

constexpr int kMaxMeasure = 0xFFFF;  // Only damaged data reaches it.
constexpr int kMaxFamilySupport = 16;
constexpr int kMaxBaselineSupport = 2;
constexpr int kBaselineTolerance = 56;

constexpr int rounded(int subpels) { return (subpels + kSubpels / 2) >> 4; }

}  // namespace

void GlyphSpacing::Measure::move(int by) {
  value = std::clamp(value + by, -kMaxMeasure, kMaxMeasure);
}

void GlyphSpacing::Measure::confirm(int max_support) {
  support = std::min(support + 1, max_support);
}

void GlyphSpacing::start_line(int family, const Box& box) {
  baseline_ = {};
  baseline_.move(kSubpels * box.bottom() - families_[family].drop.value);
  last_family_ = family;
  last_right_ = box.right();
}

GlyphSpacing::Prediction GlyphSpacing::left_edge(int family) const {
  const int gap = expected_gap(family);
  const int support =
      std::min({families_[last_family_].after.support, families_[family].before.support, 3});
  return {last_right_ + rounded(gap), 4 * support + ((gap + 8) >> 2 & 3),
          gap - kSubpels * rounded(gap)};
}

GlyphSpacing::Prediction GlyphSpacing::bottom(int family) const {
  const Measure& drop = families_[family].drop;
  const int bottom = baseline_.value + drop.value;
  const int support = std::min({drop.support, 3 * baseline_.support, 3});
  return {rounded(bottom), 8 * support + ((bottom + 8) >> 1 & 7),
          bottom - kSubpels * rounded(bottom)};
}

bool GlyphSpacing::continue_line(int family, const Box& box) {
  const int excess = box.left - left_edge(family).value;
  const int tolerance = 2 + box.height / 8;
  if (std::abs(excess) <= tolerance) follow_gap(family, kSubpels * (box.left - last_right_));
  follow_baseline(families_[family].drop, kSubpels * box.bottom());
  last_family_ = family;
  last_right_ = box.right();
  return excess > tolerance;
}

int GlyphSpacing::expected_gap(int family) const {
  return usual_gap_.value + families_[last_family_].after.value + families_[family].before.value;
}

void GlyphSpacing::follow_gap(int family, int gap) {
  const int error = gap - expected_gap(family);
  for (Measure* side : {&families_[last_family_].after, &families_[family].before}) {
    side->confirm(kMaxFamilySupport);
    side->move(error / (side->support + 1));
  }
  usual_gap_.move(error / kMaxFamilySupport);
}

// A small error is shared between the family's drop and the line's baseline. A large one corrects
// whichever has less support.
void GlyphSpacing::follow_baseline(Measure& drop, int bottom) {
  const int error = bottom - baseline_.value - drop.value;
  if (std::abs(error) <= kBaselineTolerance) {
    drop.confirm(kMaxFamilySupport);
    drop.move(error / drop.support);
    baseline_.confirm(kMaxBaselineSupport);
    baseline_.move((bottom - baseline_.value - drop.value) / 2);
  } else if (baseline_.support == 0) {
    if (drop.support > 0) baseline_.move(error);
  } else if (drop.support > 1) {
    drop.support /= 2;
    --baseline_.support;
  } else {
    drop.move(error);
    drop.support = 1;
  }
}

}  // namespace qcodec::bilevel_mix
