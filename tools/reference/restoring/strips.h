// docs/format/restoring.md: a recipe of strips, and the extents that it gives.
#pragma once

#include "tools/reference/container/stripes.h"

namespace reference {

struct Extent {
  std::uint64_t offset;
  Bytes bytes;
};

// One extent for each strip.
std::vector<Extent> follow_strip_recipe(View recipe, const Page& page, const Images& images);

}  // namespace reference
