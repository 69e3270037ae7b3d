#pragma once

// A sample of a colour page, on which weights are fitted and tried.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/colour/transform.h"

namespace qcodec::colour {

// A weight for each plane, by its number.
using Weights = std::array<int, kMaxColours>;

enum class WeightSum { any, one };

// Short stretches of two rows, scattered evenly, and the same in every plane.
class Patches {
 public:
  // The planes have two rows and two columns at least.
  Patches(std::span<const Raster> planes, std::size_t count);

  // From now on, takes the samples of each plane that has levels as indices into them.
  void pack(std::span<const Levels> levels);

  // The weights on the planes `from` that best predict the detail of `plane`. Its broad shades do
  // not count, since a model predicts those from each pel's neighbours.
  Weights fit(std::size_t plane, std::span<const std::size_t> from, WeightSum sum) const;

  // The bias that keeps the residuals clear of the wrap.
  int bias(std::size_t plane, const Weights& weights) const;

  // Grows as the bits that a gray model would spend on the residuals, in no particular unit.
  std::int64_t cost(std::size_t plane, const Weights& weights, VectorTarget target) const;

  static constexpr int kLength = 32;  // The first column only serves as the second's neighbour.
  using Patch = std::array<std::uint16_t, std::size_t{2} * kLength>;

 private:
  using Moments = std::array<std::array<double, kMaxColours>, kMaxColours>;

  struct Plane {
    std::vector<Patch> patches;
    int range = 0;
    std::int64_t mean = 0;
  };

  void take_statistics();

  std::vector<Plane> planes_;
  std::vector<Moments> moments_;  // Of each patch's detail.
};

}  // namespace qcodec::colour
