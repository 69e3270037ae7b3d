#pragma once

#include <vector>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// Finds the 8-connected components of ink as the rows go by, in time and memory linear in a row.
class ComponentFinder {
 public:
  // Takes row y, for y = 0, 1, 2 ... Returns the boxes of the components whose last row was y - 1,
  // ordered by their leftmost pel in that row.
  const std::vector<Box>& add_row(const PaddedPage& page, int y);

 private:
  struct Run {
    int left;
    int right;  // The first column after it.
    int part;
  };

  // A piece of a component, in a union-find forest.
  struct Part {
    Box box;
    int parent;
    int successor;  // Its number in the next row, once it has one.
  };

  void find_runs(const PaddedPage& page, int y);
  void join_to_row_above();
  void renumber_parts();
  int root(int part);

  std::vector<Run> above_;
  std::vector<Run> runs_;
  std::vector<Part> parts_;
  std::vector<Part> next_parts_;
  std::vector<Box> finished_;
};

}  // namespace qcodec::bilevel_mix
