// docs/format/bilevel-mix.md: boxes, measures and families of glyphs.
#pragma once

#include <deque>

#include "tools/reference/models/bilevel_mix/conventions.h"

namespace reference::bilevel_mix {

struct Point {
  Int x;
  Int y;
};

constexpr Point kMoves[4] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

struct Box {
  Int left;
  Int top;
  Int width;
  Int height;

  Int right() const { return left + width; }
  Int bottom() const { return top + height; }
  Box frame() const { return {left - 1, top - 1, width + 2, height + 2}; }
};

struct Component {
  const Pels* page;
  Box box;
};

// The top left one of a frame.
struct Corner {
  const Pels* page;
  Int x;
  Int y;
};

struct Measure {
  Int value = 0;
  Int support = 0;

  void move(Int d) { value = clamp(value + d, -65535, 65535); }
};

struct Family {
  Int symbol;
  Int width;
  Int height;
  std::deque<Corner> members;
  bool exact = false;
  Measure before = {};
  Measure after = {};
  Measure drop = {};
};

// What bilevel-mix-2 keeps of glyphs from page to page.
struct Glyphs {
  std::vector<Component> list[2];
  std::deque<Family> families;
  Measure usual = {.value = 48};
  Tally more_lines;
  Tally founder_list;
};

}  // namespace reference::bilevel_mix
