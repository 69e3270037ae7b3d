#pragma once

#include <array>

#include "models/bilevel_mix/diffusion.h"
#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// What a page's halftones repeat: the far pels that say most about a pel, the best first, and the
// side of the dither matrix.
struct Screen {
  static constexpr int kFarPels = 16;
  static constexpr int kReach = 127;
  static constexpr int kMaxPeriod = 256;

  // Pels are fetched eight at a time, so one in the current row must lie that far back.
  static constexpr bool is_coded_earlier(Point offset) { return offset.y < 0 || offset.x <= -8; }

  bool periodic() const { return period > 2; }
  bool serpentine() const { return filter >= kFirstSerpentineFilter; }
  bool runs_backwards(int y) const { return serpentine() && y % 2 == backward_parity; }

  std::array<Point, kFarPels> far_pels{};
  int period = 1;
  int filter = 0;  // The one that tracks the page's error diffusion best.
  int backward_parity = 0;
};

}  // namespace qcodec::bilevel_mix
