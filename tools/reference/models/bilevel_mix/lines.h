// docs/format/bilevel-mix.md: lines.
#pragma once

#include "tools/reference/models/bilevel_mix/components.h"
#include "tools/reference/models/bilevel_mix/guide.h"
#include "tools/reference/models/bilevel_mix/numbers.h"

namespace reference::bilevel_mix {

// Tells the guide which glyphs to expect.
class LineReader {
 public:
  LineReader(RangeDecoder& decoder, const Pels& page, Guide& guide, Memory& memory);

  void list_components(Int y);
  void read_lines(Int y);

 private:
  struct Place {
    Int left = 0;
    Int depth = 0;
    bool spaced = true;
    Int excess = 0;
    Int rise = 0;
    Alignment alignment = {};
  };

  // What a line's glyphs so far tell of the next.
  struct Line {
    Int a = 0;
    Int b = 0;
    Family* last = nullptr;
    Int last_right = 0;
    std::uint64_t word = 0;
    Int last_excess = 0;
    Int rises = 0;
  };

  void read_line(Int y);
  Family& found_family();
  Place place_first(const Family& g);
  void read_left(const Line& line, Family& g, Place& place);
  void read_foot(const Line& line, Family& g, Place& place);
  std::uint64_t latest(Int k) const;

  RangeDecoder& decoder_;
  const Pels& page_;
  Guide& guide_;
  Glyphs& glyphs_;
  Components components_;
  Numbers numbers_;
  Int allowance_;
  Int indent_ = 0;
  Measure base_;
  Int space_ = 0;
  std::deque<Int> latest_ = std::deque<Int>(6);  // The s of the last glyphs, the latest first.
};

}  // namespace reference::bilevel_mix
