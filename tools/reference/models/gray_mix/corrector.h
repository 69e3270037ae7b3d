// docs/format/gray-mix.md: the corrector.
#pragma once

#include "tools/reference/models/gray_mix/match.h"

namespace reference::gray_mix {

// The question whether a sample, known to be within 2^level of `mid`, is at least `mid`.
struct Halving {
  Int level;
  Int mid;
};

class Corrector {
 public:
  explicit Corrector(const Shape& stripe);

  Int correction(const Pel& pel, const Match& match, const Halving& halving, Int odds);
  void learn(int bit, Int p2, Int expected);

 private:
  static constexpr int kTallies = 11;

  struct Tally {
    Int seen = 0;
    Int hoped = 0;
    Int check = 0;
    Int step = 0;

    bool known() const { return step != 0; }
  };

  using PerInput = std::array<std::array<std::array<Int, 2>, 3>, kTallies>;

  void choose_by_sides(const Pel& pel, const Match& match, const Halving& halving);
  void choose_by_values(const Pel& pel, const Halving& halving);
  void choose(int t, Int index, Int key);

  Int depth_;
  Int b_;
  std::array<std::vector<Tally>, kTallies> tables_;
  std::array<PerInput, 4> weight_sets_{};

  // Of the halving in hand.
  std::array<Tally*, kTallies> chosen_{};
  Int set_ = 0;
  PerInput input_{};
};

}  // namespace reference::gray_mix
