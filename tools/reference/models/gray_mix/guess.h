// docs/format/gray-mix.md: the guess, and the network's inputs, most of which come from it.
#pragma once

#include "tools/reference/models/gray_mix/fits.h"
#include "tools/reference/models/gray_mix/match.h"
#include "tools/reference/models/gray_mix/network.h"

namespace reference::gray_mix {

class Guess {
 public:
  explicit Guess(const Shape& tile) : tile_(tile), records_(tile.width) {}

  // `e` holds the errors at the pel's neighbours.
  void make(const Pel& pel, const Around& e, const Predictions& pred);

  Int centre() const { return centre_; }
  Int spread() const { return spread_; }
  Values inputs(const Pel& pel, const Around& e, const Match& match, bool obvious) const;
  void learn(const Pel& pel, Int v);

 private:
  struct Record {
    std::array<Int, 4> error{};
    std::array<Int, 4> miss{};
    Int wide = 0;
    Int column = 0;
    Int bias = 0;
  };

  Int rel(Int m) const { return (log(m + 16) - log(spread_)) >> 2; }
  std::array<Int, 64> differences(const Pel& pel, const Around& e, const Match& match) const;

  Shape tile_;
  std::vector<Record> records_;
  Int row_bias_ = 0;
  std::array<Int, 64> phase_miss_{};

  // Of the pel in hand.
  Predictions pred_{};
  Record r_;
  Int centre_ = 0;
  Int spread_ = 0;
};

}  // namespace reference::gray_mix
