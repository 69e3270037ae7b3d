#pragma once

#include <optional>

#include "models/bilevel_mix/glyphs/matcher.h"
#include "models/bilevel_mix/glyphs/plan.h"
#include "models/bilevel_mix/match.h"
#include "models/bilevel_mix/memory.h"
#include "models/bilevel_mix/screen.h"

namespace qcodec::bilevel_mix {

// What the encoder finds out before it codes. A decoder reads all but the glyphs from the header.
// Any plan gives the page back. A better one gives a shorter code.
struct PagePlan {
  std::optional<int> duplicate_of;  // If so, the rest does not count.
  std::optional<Screen> screen;
  bool has_glyphs = false;
  bool has_matches = false;
  std::optional<Reference> reference;
  GlyphPlan glyphs;

  bool serpentine() const { return screen && screen->serpentine(); }
};

// `prototypes` must have seen the same pages as `memory`, and takes this one in.
PagePlan plan_page(RasterView stripe, bool matching, const Memory& memory,
                   GlyphPrototypes& prototypes);

}  // namespace qcodec::bilevel_mix
