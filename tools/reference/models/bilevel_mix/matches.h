// docs/format/bilevel-mix-2.md: matches.
#pragma once

#include "tools/reference/models/bilevel_mix/families.h"

namespace reference::bilevel_mix {

// The default is none.
struct MatchSource {
  const Pels* page = nullptr;
  Int dx = 0;
  Int dy = 0;
};

class Matches {
 public:
  // Unless they are `used`, the quality stays 0.
  Matches(const Pels& page, bool used, const MatchSource& reference);

  // For the byte at (x, y), to which the next three refer.
  void find(Int x, Int y, bool quiet);
  Int quality() const { return quality_; }
  Value m(Int i, Int j) const { return {(window_[1 + j] >> (8 - i)) & 1, 2}; }
  Int predicted(Int count) const {
    return quality_ == 0 ? 0 : (window_[1] / 2 % 256) >> (8 - count);
  }

  Tally& misses(Int x, bool quiet, Int predicted);
  void learn(Int x, Int byte, Int predicted);

 private:
  std::vector<MatchSource> candidates(Int x, Int y);
  Point& place(Int x, Int y);
  Int misfit(const MatchSource& source, Int x, Int y) const;

  const Pels& page_;
  MatchSource reference_;
  std::vector<MatchSource> source_;
  std::vector<Point> places_;
  std::vector<Int> streak_;
  Int run_ = 0;
  Tally misses_[6][4][2][2];
  Int quality_ = 0;
  Int window_[3] = {};  // M for rows -1 to 1, each with columns -1 to 8.
};

}  // namespace reference::bilevel_mix
