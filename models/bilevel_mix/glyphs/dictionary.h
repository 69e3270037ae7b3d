#pragma once

#include <array>
#include <vector>

#include "models/bilevel_mix/glyphs/guide.h"
#include "models/bilevel_mix/glyphs/plan.h"
#include "models/bilevel_mix/glyphs/spacing.h"
#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix {

// What the pages so far have shown of a document's type.
struct GlyphDictionary {
  // Those that may found a family, in the order in which they ended. One that was itself expected
  // seldom does, so those have the second list to themselves.
  std::array<std::vector<Component>, 2> components;
  std::vector<GlyphFamily> families;
  GlyphSpacing spacing;
  Tally more_lines;
  Tally founder_expected;
};

}  // namespace qcodec::bilevel_mix
