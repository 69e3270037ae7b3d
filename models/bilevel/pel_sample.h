#pragma once

// Words of 64 pels from the busy parts of a bilevel raster, with all that a template could see
// around them.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/bilevel/pel_template.h"
#include "models/raster/raster.h"

namespace qcodec {

class PelSample {
 public:
  static constexpr int kReach = PelOffset::kMaxReach;

  // A count for every offset, by `up` and then `right + kReach`.
  using OffsetCounts = std::array<std::array<std::uint64_t, 2 * kReach>, kReach + 1>;

  // For each row from the word's own upwards, 128 pels that start kReach to its left.
  using Surroundings = std::array<std::array<std::uint64_t, 2>, kReach + 1>;

  // Up to `words` of them, spread evenly over those parts. A raster too small for a whole template
  // gives none.
  PelSample(RasterView raster, std::size_t words);

  std::size_t size() const { return words_.size(); }

  // The pels at `offset` from those of a word, leftmost in the top bit.
  std::uint64_t word(std::size_t number, PelOffset offset) const {
    const auto& [left, right] = words_[number][offset.up];
    const int shift = offset.right + kReach;
    return left << shift | right >> 1 >> (63 - shift);
  }

  // Over the pels that `masks` picks from each word, how often the pel at each offset differs.
  OffsetCounts count_differences(std::span<const std::uint64_t> masks, VectorTarget target) const;

 private:
  std::vector<Surroundings> words_;
};

}  // namespace qcodec
