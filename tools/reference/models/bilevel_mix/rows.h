// docs/format/bilevel-mix.md and bilevel-mix-2.md: the rows, a byte and a pel.
#pragma once

#include "tools/reference/models/bilevel_mix/here.h"
#include "tools/reference/models/bilevel_mix/matches.h"
#include "tools/reference/models/bilevel_mix/memory.h"

namespace reference::bilevel_mix {

// What a stripe says before its rows.
struct Plan {
  bool has_glyphs = false;
  bool has_screen = false;
  bool has_matches = false;
  Screen screen;
  MatchSource reference;
};

// Fills in the last of the memory's pages, which must be blank.
void decode_rows(RangeDecoder& decoder, const Plan& plan, Memory& memory);

}  // namespace reference::bilevel_mix
