#pragma once

// Finds the rows of a bilevel plane that hold halftones, where pel templates beat `edges`.

#include <vector>

#include "models/raster/changes.h"

namespace qcodec {

// Rows that follow each other.
struct Band {
  int first = 0;
  int height = 0;

  int end() const { return first + height; }
  bool operator==(const Band&) const = default;
};

inline int total_height(const std::vector<Band>& bands) {
  int height = 0;
  for (const Band& band : bands) height += band.height;
  return height;
}

// The bands above, between and below the pictures. Some may be empty.
std::vector<Band> bands_around(const std::vector<Band>& pictures, int height);

// From the top, with rows between any two. It looks at a sample of the rows and codes nothing. With
// `inverted` it sees 0 and 1 exchanged. Both forms of a plane give the same answer.
std::vector<Band> find_pictures(RasterView plane, bool inverted, VectorTarget target);
std::vector<Band> find_pictures(ChangeView plane, bool inverted, VectorTarget target);

}  // namespace qcodec
