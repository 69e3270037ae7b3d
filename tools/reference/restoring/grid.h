// docs/format/restoring.md: the grid, and the rows of its strips.
#pragma once

#include "tools/reference/bits.h"
#include "tools/reference/container/stripes.h"
#include "tools/reference/restoring/recipe.h"

namespace reference {

class Grid {
 public:
  Grid(const Recipe& recipe, const Page& page, const Images& images);

  Int count() const { return across_ * down_ * (recipe_.planar ? recipe_.samples_of_a_pel() : 1); }
  Int samples_of_a_row() const { return w_ * samples_; }
  Rows rows(Int strip, View padding) const;

 private:
  Int sample(Int x, Int y, Int which) const;
  BitWriter pack(Int strip, Int row) const;
  Bytes swapped(Bytes row) const;
  Bytes stale_row(Int strip, Int row, Int n) const;
  Int row_size() const;

  const Recipe& recipe_;
  const Page& page_;
  const Images& images_;
  Int w_;
  Int across_;
  Int down_;
  Int samples_;  // That a strip holds of each pel.
};

}  // namespace reference
