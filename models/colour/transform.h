#pragma once

// A reversible transform between a page's colour planes. They are taken in some order, and each is
// replaced by what remains once it is predicted from those before it. The results have the page's
// shape, and go to the gray models like any other plane. See docs/format/colour.md.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "models/cpu/vector_target.h"
#include "models/raster/levels.h"
#include "models/raster/raster.h"

namespace qcodec::colour {

inline constexpr std::size_t kMaxColours = 4;

// These bounds keep a prediction's sum within 31 bits.
inline constexpr int kWeightBits = 8;
inline constexpr int kUnitWeight = 1 << kWeightBits;
inline constexpr int kMaxWeight = 4 * kUnitWeight;
inline constexpr int kMaxBias = 1 << 28;

// A sample's prediction is (bias + the weighted sum of the earlier steps' samples) / kUnitWeight.
struct Step {
  int plane = 0;
  Levels levels{};  // If there are any, the transform sees indices into them.
  std::array<int, kMaxColours - 1> weights{};
  int bias = 0;

  bool predicts() const { return weights != decltype(weights){}; }

  // How many values a sample may take. Residuals wrap round at this.
  int range(const RasterShape& shape) const {
    return levels.empty() ? shape.max_sample + 1 : static_cast<int>(levels.size());
  }

  bool operator==(const Step&) const = default;
};

// A step for each colour plane. With none, the planes are coded as they are.
using Transform = std::vector<Step>;

// The residual of a sample that equals its prediction. Mid-range, it keeps the usual residuals
// clear of the wrap.
constexpr int neutral_residual(int range) { return range / 2; }

constexpr int residual_of(int sample, int sum, int range) {
  const int residual =
      sample - std::clamp(sum >> kWeightBits, 0, range - 1) + neutral_residual(range);
  return residual + (residual < 0 ? range : 0) - (residual >= range ? range : 0);
}

// A residual beyond the range comes only from damage, and still gives a sample within it.
constexpr int sample_of(int residual, int sum, int range) {
  const int sample = std::min(residual, range - 1) + std::clamp(sum >> kWeightBits, 0, range - 1) -
                     neutral_residual(range);
  return sample + (sample < 0 ? range : 0) - (sample >= range ? range : 0);
}

// What is coded in place of one of a page's `planes`. Where that differs, `scratch` holds it.
RasterView apply(const Transform& transform, std::span<const Raster> planes, std::size_t plane,
                 Raster& scratch, VectorTarget target);

// Turns `count` rows of what was coded back into the page's samples.
void undo(const Transform& transform, std::span<Raster> planes, int first_row, int count,
          VectorTarget target);

// Few enough rows for all planes' to stay in the cache.
inline int rows_at_once(const RasterShape& shape) { return std::max(1, (1 << 17) / shape.width); }

}  // namespace qcodec::colour
