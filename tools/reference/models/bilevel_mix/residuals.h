// docs/format/bilevel-mix-2.md: residuals.
#pragma once

#include "tools/reference/models/bilevel_mix/here.h"

namespace reference::bilevel_mix {

using Slopes = std::array<Int, 3>;

inline Slopes slopes(const Here& here) {
  const Int across = here.broad(1, 0) - here.broad(-1, 0);
  const Int down = here.broad(0, 1) - here.broad(0, -1);
  return {across, down, min(abs(across) + abs(down), 15)};
}

inline void leak(Int& v, Int r, Int w) { v = clamp(v + r - ((v * w) >> 14), -32768, 32768); }

struct Residuals {
  Int recent[2] = {};
  Int lasting[2] = {};
  Int vertical = 0;

  Value trend(const Here& here) const {
    const Value a = here.p(0, -1);
    return join({q(3 * recent[a.v], 11, 16), q(recent[1 - a.v], 10, 8), a});
  }

  void learn(const Here& here, Int pel, Int p) {
    const Int r = (65536 * pel - p) / 16;
    const Int w = (p * (65536 - p)) >> 20;
    const Int a = here.p(0, -1).v;
    leak(recent[a], r, w);
    leak(lasting[a], r, w / 4);
    if (here.trust() == 0) return;

    const Slopes slope = slopes(here);
    leak(vertical, (r * slope[1]) >> 4, (w * abs(slope[1]) / 4) >> 4);
    for (int k = 0; k < 3; ++k) {
      auto& [shift, gain, information] = here.guide.alignment(here.x).axes[k];
      shift = clamp(shift + ((r * slope[k] * gain) >> 14), -131072, 131072);
      information += (slope[k] * slope[k] * w) >> 8;
    }
  }
};

}  // namespace reference::bilevel_mix
