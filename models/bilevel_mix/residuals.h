#pragma once

// A scanner samples each glyph and each line at its own sub-pel phase, so the network's errors on
// their edges tend to have one sign. These running sums of its errors are fed back as inputs.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// How a prediction went, in 2^-12.
struct Residual {
  Residual(std::uint32_t probability, bool pel)
      : error(((pel ? 0x10000 : 0) - static_cast<int>(probability)) / 16),
        variance(static_cast<int>(probability * (0x10000 - probability) >> 20)) {}

  int error;
  int variance;  // That the error was expected to have.
};

// Leaky sums along the current row. They leak by variance, so sure pels cost them no memory.
struct RowResiduals {
  std::array<int, 2> recent{};  // By the pel above.
  std::array<int, 2> lasting{};
  int vertical = 0;  // Within glyphs, signed by the guide's vertical gradient.

  void add(Residual residual, int above) {
    recent[above] = leak(recent[above], residual.error, residual.variance);
    lasting[above] = leak(lasting[above], residual.error, residual.variance / kLastingRatio);
  }

  void add_vertical(Residual residual, int gradient) {
    vertical = leak(vertical, residual.error * gradient >> kGradientBits,
                    residual.variance * std::abs(gradient) / kLastingRatio >> kGradientBits);
  }

 private:
  static constexpr int kGradientBits = 4;
  static constexpr int kLeakBits = 14;
  static constexpr int kLastingRatio = 4;
  static constexpr int kMaxSum = 1 << 15;

  static int leak(int sum, int error, int variance) {
    return std::clamp(sum + error - (sum * variance >> kLeakBits), -kMaxSum, kMaxSum);
  }
};

// What a glyph's displacement is estimated to add to the ink of one pel, in 2^-20.
struct EdgeShifts {
  int horizontal = 0;
  int vertical = 0;
  int outward = 0;
  int from_spacing = 0;  // Had the glyph stood just where it was predicted; in 2^-8.
};

// How far one glyph lies to the side of and above the guide's picture, and how much bolder it is:
// recursive least squares of the errors on the picture's gradient, each direction on its own.
class GlyphDisplacement {
 public:
  GlyphDisplacement() = default;

  // `misplacement` is the predicted position less the coded one, in subpels.
  explicit GlyphDisplacement(Point misplacement) : misplacement_(misplacement) {}

  // Gains change slowly, so their divisions are made once a row.
  void start_row() {
    for (Axis& axis : axes_) axis.gain = (1 << 24) / axis.information;
  }

  EdgeShifts shifts(Point gradient) const {
    return {axes_[0].shift * gradient.x, axes_[1].shift * gradient.y,
            axes_[2].shift * steepness(gradient),
            misplacement_.x * gradient.x + misplacement_.y * gradient.y};
  }

  void add(Residual residual, Point gradient) {
    axes_[0].add(residual, gradient.x);
    axes_[1].add(residual, gradient.y);
    axes_[2].add(residual, steepness(gradient));
  }

 private:
  static constexpr int kMaxSteepness = 15;
  static constexpr int kMaxShift = 1 << 17;
  static constexpr int kPriorInformation = 9000;  // That of ten doubtful pels on a sharp edge.

  struct Axis {
    int shift = 0;
    int information = kPriorInformation;
    int gain = 0;

    void add(Residual residual, int slope) {
      shift = std::clamp(shift + (residual.error * slope * gain >> 14), -kMaxShift, kMaxShift);
      information += slope * slope * residual.variance >> 8;
    }
  };

  static int steepness(Point gradient) {
    return std::min(std::abs(gradient.x) + std::abs(gradient.y), kMaxSteepness);
  }

  std::array<Axis, 3> axes_{};
  Point misplacement_;
};

}  // namespace qcodec::bilevel_mix
