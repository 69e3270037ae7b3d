// docs/format/bilevel-mix.md: numbers and lines.
#pragma once

#include "tools/reference/bilevel_mix_components.h"
#include "tools/reference/samples.h"

namespace reference::bilevel_mix {

class Numbers {
 public:
  explicit Numbers(RangeDecoder& decoder) : decoder_(decoder), tallies_(two_to(17)) {}

  Int number(int field, Int a, Int b);
  Int signed_number(int field, Int a, Int b) { return to_signed(number(field, a, b)); }

 private:
  int bit(int field, Int a, Int b, Int node);

  RangeDecoder& decoder_;
  std::vector<Tally> tallies_;
};

// Tells the guide which glyphs to expect.
class LineReader {
 public:
  LineReader(RangeDecoder& decoder, const Shape& stripe, const Pels& page, Guide& guide);

  void list_components(Int y);
  void read_lines(Int y);

 private:
  struct Measure {
    Int value = 0;
    Int support = 0;

    void move(Int d) { value = clamp(value + d, -65535, 65535); }
  };

  struct Family {
    Int symbol;
    Int width;
    Int height;
    Measure before = {};
    Measure after = {};
    Measure drop = {};
  };

  struct Place {
    Int left;
    Int depth;
    bool spaced;
  };

  void read_line(Int y);
  Int found_family();
  Place place_first(const Family& g);
  Place place_after(Family& last, Int last_right, Family& g);
  Int read_foot(Family& g);

  RangeDecoder& decoder_;
  Shape stripe_;
  Guide& guide_;
  Components components_;
  Numbers numbers_;
  std::vector<Box> list_[2];
  std::vector<Family> families_;
  Tally more_lines_;
  Tally founder_list_;
  Int allowance_;
  Int indent_ = 0;
  Measure base_;
  Measure usual_ = {.value = 48};
};

}  // namespace reference::bilevel_mix
