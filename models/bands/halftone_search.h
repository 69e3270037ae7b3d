#pragma once

// Finds the rows of a bilevel plane that hold halftones, where pel templates beat `edges`.

#include <vector>

#include "models/raster/rows.h"

namespace qcodec {

inline int total_height(const std::vector<Band>& bands) {
  int height = 0;
  for (const Band& band : bands) height += band.height;
  return height;
}

// The bands above, between and below the halftones. Some may be empty.
std::vector<Band> bands_around(const std::vector<Band>& halftones, int height);

// From the top, with rows between any two. It looks at a sample of the rows and codes nothing. With
// `inverted` it sees 0 and 1 exchanged. Both forms of a plane give the same answer.
std::vector<Band> find_halftones(const Rows& plane, bool inverted, VectorTarget target);

}  // namespace qcodec
