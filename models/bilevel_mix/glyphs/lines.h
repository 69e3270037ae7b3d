#pragma once

#include <vector>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

struct TextLine {
  int top = 0;
  int bottom = 0;
  std::vector<Box> boxes;  // Left to right.
};

// The components that may be glyphs, strung into lines of text, the highest line first. The dots of
// a halftone are left out: they resemble each other, but are predicted better by their neighbours.
std::vector<TextLine> find_text_lines(const PaddedPage& page);

// Takes out the components that `other` holds exactly, at `offset`. A match predicts them for less.
void drop_copies(std::vector<TextLine>& lines, const PaddedPage& page, const PaddedPage& other,
                 Point offset);

// The columns at which a component might be cut into letters: its left edge, its necks, and its
// right edge.
std::vector<int> find_cuts(const PaddedPage& page, const Box& box);

// Without its blank rows at the top and bottom. The box must hold some ink.
Box trimmed(const PaddedPage& page, Box box);

}  // namespace qcodec::bilevel_mix
