// docs/format/bilevel-mix-2.md: the tracker.
#pragma once

#include "tools/reference/models/bilevel_mix/here.h"
#include "tools/reference/models/tables.h"

namespace reference::bilevel_mix {

class Tracker {
 public:
  struct Estimate {
    Int gray;
    Int sum;
    Int noise;
    Int deviation;
    Int score;
  };

  Tracker(Int width, const Screen& screen) : serpentine_(screen.serpentine()) {
    for (const int byte : tables::bilevel_mix2().subspan(32 * screen.filter, 29)) {
      f_.push_back(signed_byte(byte));
    }
    rows_.fill(std::vector<Cell>(width + 4));
  }

  // Of the pel in hand.
  const Estimate& estimate() const { return estimate_; }

  void start_row() {
    std::rotate(rows_.begin(), rows_.begin() + 1, rows_.end());
    std::ranges::fill(rows_[2], Cell());
    if (!serpentine_) return;
    std::reverse(rows_[0].begin(), rows_[0].end());
    std::reverse(rows_[1].begin(), rows_[1].end());
  }

  void before_pel(Int x) {
    const auto at = [&](Int i, Int j) { return cell(x + i, j); };
    auto& [gray, sum, noise, deviation, score] = estimate_;
    Int errors = f_[0] * at(-2, 0).e + f_[1] * at(-1, 0).e;
    for (int i = 0; i < 5; ++i) errors += f_[2 + i] * at(i - 2, -1).e + f_[7 + i] * at(i - 2, -2).e;
    const Int g = at(0, -1).g;
    gray = g + ((f_[12] * (at(-1, 0).g - g) + f_[13] * (at(-1, -1).g - g) +
                 f_[14] * (at(1, -1).g - g) + f_[15] * (at(2, -1).g - g)) >>
                6);
    sum = gray + (errors >> 7);
    noise = (at(-1, 0).n + at(0, -1).n + at(1, -1).n) / 3;
    deviation = max(4 * f_[16] + ((f_[17] * noise) >> 4), 8);
    score = clamp(16 * (sum - 2048) / deviation, -127, 127);
  }

  void after_pel(Int x, Int pel) {
    const auto [gray, sum, noise, deviation, score] = estimate_;
    const Int s = pel == 1 ? 1 : -1;
    const Int depth = clamp(32 - s * score, 0, 64);
    const Int size =
        min(deviation * depth * depth / 2048 + max(0, -s * (sum - 2048) - 2 * deviation), 4096);
    const auto share = [&](int k) { return (f_[k] * s * size) >> 6; };
    cell(x, 0) = {clamp(sum + s * size + share(20) - 4096 * pel, -4096, 4096),
                  clamp(gray + share(19), 0, 4096),
                  clamp(noise + ((f_[18] * (size - noise)) >> 6), 0, 4096)};
    cell(x - 2, 0).e += share(21);
    cell(x - 1, 0).e += share(22);
    cell(x, -1).e += share(23);
    cell(x + 1, -1).e += share(24);
    cell(x + 2, -1).e += share(25);
    cell(x - 1, 0).g += share(26);
    cell(x + 1, -1).g += share(27);
    cell(x + 2, -1).g += share(28);
  }

 private:
  struct Cell {
    Int e = 0;
    Int g = 0;
    Int n = 0;
  };

  Cell& cell(Int x, Int j) { return rows_[2 + j][2 + x]; }

  bool serpentine_;
  std::vector<Int> f_;
  std::array<std::vector<Cell>, 3> rows_;
  Estimate estimate_ = {};
};

}  // namespace reference::bilevel_mix
