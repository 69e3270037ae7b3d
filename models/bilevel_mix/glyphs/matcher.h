#pragma once

#include "models/bilevel_mix/glyphs/plan.h"
#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// Sorts the page's glyphs into families, where that promises to save more than it costs to say so.
// The work is bounded by a multiple of the page's area.
GlyphPlan match_glyphs(const PaddedPage& page);

}  // namespace qcodec::bilevel_mix
