#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "models/bilevel_mix/glyphs/lines.h"
#include "models/bilevel_mix/glyphs/plan.h"
#include "models/bilevel_mix/glyphs/shape.h"
#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// A family, or a single glyph that may yet found one.
struct GlyphPrototype {
  GlyphShape shape;
  Component founder;
  int family = 0;
  int uses = 0;
};

// What the encoder compares glyphs with, from page to page.
struct GlyphPrototypes {
  std::array<std::vector<std::vector<GlyphPrototype>>, kMaxGlyphSide + 1> by_height_and_width;
  int families = 0;
  int glyphs = 0;
  std::size_t bytes = 0;
};

// Sorts the glyphs of `lines` into families, where that promises to save more than it costs to say
// so. The page is `number` in the memory. The work is bounded by a multiple of its area.
GlyphPlan match_glyphs(const PaddedPage& page, int number, const std::vector<TextLine>& lines,
                       GlyphPrototypes& prototypes, VectorTarget target);

}  // namespace qcodec::bilevel_mix
