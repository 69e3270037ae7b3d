// docs/format/gray-mix.md: the distribution.
#pragma once

#include "tools/reference/models/gray_mix/network.h"

namespace reference::gray_mix {

class Distribution {
 public:
  Distribution(const Outputs& o, Int centre, Int spread, Int largest)
      : spread_(spread), largest_(largest) {
    const Int top = std::max({o[0], o[3], o[6]});
    Int raw[3];
    for (int c = 0; c < 3; ++c) raw[c] = pow(max(3840 + ((o[3 * c] - top) >> 2), 512));
    for (int c = 0; c < 3; ++c) {
      share_[c] = raw[c] * two_to(15) / (raw[0] + raw[1] + raw[2]);
      mean_[c] = centre + rs(o[3 * c + 1] * spread, 11);
      sharp_[c] = lim((o[3 * c + 2] >> 2) + 256 * c, 1536);
    }
  }

  Int below(Int s) const {
    Int sum = s * (two_to(30) / largest_);
    for (int c = 0; c < 3; ++c) sum += share_[c] * sig(z(c, s));
    return sum;
  }

  Values gradients(Int v) const {
    Int mass[3];
    for (int c = 0; c < 3; ++c) mass[c] = share_[c] * (sig(z(c, v + 1)) - sig(z(c, v)) + 1);

    Values g(16);
    for (int c = 0; c < 3; ++c) {
      const Int lo = z(c, v);
      const Int hi = z(c, v + 1);
      const Int under = sig(lo);
      const Int over = two_to(30) - sig(hi);
      const Int posterior = mass[c] * two_to(15) / (mass[0] + mass[1] + mass[2]);
      const Int gap = clamp(hi - lo, 1024, kY);
      const Int edge =
          ((hi * over - lo * under) >> 30) + gap * sig(-gap) / (two_to(30) - 2 * sig(-gap));
      Int sharper = posterior * ((edge * 710) >> 20);
      if (sharp_[c] == (sharper > 0 ? 1536 : -1536)) sharper = 0;

      g[3 * c] = lim(rs(posterior - share_[c], 6), 4095);
      g[3 * c + 1] = lim(rs(posterior * ((under - over) >> 15) * pow(sharp_[c] + 3072), 34), 4095);
      g[3 * c + 2] = lim(rs(sharper, 16), 4095);
    }
    return g;
  }

 private:
  static constexpr Int kY = 24 * two_to(20) - 1;

  Int z(int c, Int s) const {
    if (s == 0) return -kY;
    if (s > largest_) return kY;
    return lim(((64 * s - 32 - mean_[c]) * pow(7424 + sharp_[c] - log(spread_))) >> 9, kY);
  }

  Int spread_;
  Int largest_;
  std::array<Int, 3> share_{};
  std::array<Int, 3> mean_{};
  std::array<Int, 3> sharp_{};
};

}  // namespace reference::gray_mix
