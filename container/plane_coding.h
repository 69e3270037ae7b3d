#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "container/bands/picture_search.h"
#include "container/options.h"
#include "container/page.h"
#include "models/raster/levels.h"

namespace qcodec {

// How one plane of a page is coded. A uniform plane has one level and no stripes.
struct PlaneCoding {
  ModelId model = ModelId::uniform;
  CoderId coder = CoderId::none;
  bool matching = false;
  bool inverted = false;  // Bilevel planes only: the model sees 0 and 1 exchanged.
  Levels levels;          // If there are any, the model sees indices into them.
  int stripe_rows = 1;
  std::size_t follows = 0;  // How far back the page before it in its group lies, if there is one.

  // For an encoder, the rows that `edges` leaves to `template`. Each stripe records its own.
  std::vector<Band> pictures = {};

  bool uniform() const { return model == ModelId::uniform; }

  int stripe_count(const RasterShape& plane) const {
    return uniform() ? 0 : divide_up(plane.height, stripe_rows);
  }

  // Of a plane's samples or of its changes.
  template <typename View>
  View stripe(View plane, int number) const {
    const int first = number * stripe_rows;
    return plane.rows(first, std::min(stripe_rows, plane.height - first));
  }

  // The shape that the model sees.
  RasterShape coded_shape(RasterShape shape) const {
    if (!levels.empty()) shape.max_sample = static_cast<int>(levels.size()) - 1;
    return shape;
  }
};

// The coding that the options name, or else the default one. `palette` is the one that the plane's
// samples index, if any.
PlaneCoding default_coding(RasterView plane, std::span<const PaletteEntry> palette,
                           const CodingOptions& options);

// The same as for the painted plane.
PlaneCoding default_coding(ChangeView plane, const CodingOptions& options);

// With `best`, the mixing model's coding, unless the plane is uniform.
std::optional<PlaneCoding> best_coding(RasterView plane, std::span<const PaletteEntry> palette,
                                       const CodingOptions& options);

}  // namespace qcodec
