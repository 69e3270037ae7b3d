#pragma once

#include <cstdint>
#include <vector>

#include "models/cpu/large_table.h"
#include "models/gray_mix/canvas.h"

namespace qcodec::gray_mix {

// An earlier pel whose neighbours are much like those of the current one.
struct Match {
  static constexpr int kStrong = 4;

  int sample = 0;    // W, where there is no match.
  int strength = 0;  // From 0, for no match, to 5.
};

// Finds the repeats that graphics are made of: letters, icons, patterns. A match is kept while it
// mostly agrees, and handed on to the right and downwards.
class Matcher {
 public:
  Matcher(int width, int height);

  // Prefetches what `search` will need.
  void prepare(const Neighbourhood& pels);

  // Takes the best of the matches at W, at N, and where the nearest neighbours last occurred.
  Match search(const Canvas<std::uint16_t>& canvas, const Neighbourhood& pels);

  // Carries on with the same match, for a pel that is not worth a search.
  void keep(const Canvas<std::uint16_t>& canvas) { distances_above_[canvas.x()] = distance_; }

  // Back to the match last found, on the canvas. 0 for no match.
  int distance() const { return distance_; }

 private:
  int index_bits_;
  LargeTable<std::uint32_t> sightings_;  // Each a position, above 8 bits of its hash.
  std::uint32_t hash_ = 0;
  std::vector<int> distances_above_;
  int distance_ = 0;
};

}  // namespace qcodec::gray_mix
