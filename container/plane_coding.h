#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "container/options.h"
#include "container/page.h"
#include "models/raster/levels.h"
#include "models/raster/rows.h"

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
  std::vector<Band> halftones = {};

  bool uniform() const { return model == ModelId::uniform; }

  int stripe_count(const RasterShape& plane) const {
    return uniform() ? 0 : divide_up(plane.height, stripe_rows);
  }

  Band band(const RasterShape& plane, int stripe) const {
    const int first = stripe * stripe_rows;
    return {first, std::min(stripe_rows, plane.height - first)};
  }

  template <typename Byte>
  RasterRef<Byte> stripe(RasterRef<Byte> plane, int number) const {
    const auto [first, height] = band(plane, number);
    return plane.rows(first, height);
  }

  // Those that fall within a stripe, counted from its first row.
  std::vector<Band> halftones_within(Band rows) const;

  // The shape that the model sees.
  RasterShape coded_shape(RasterShape shape) const {
    if (!levels.empty()) shape.max_sample = static_cast<int>(levels.size()) - 1;
    return shape;
  }

  // The rows as indices into the levels. If there are any levels, `scratch` holds them.
  Rows indices(const Rows& rows, Raster& scratch) const;
};

// What a plane's samples are, if not shades.
struct PlaneContent {
  std::span<const PaletteEntry> palette{};  // They index this.
  bool residuals = false;                   // Of the transform between colours.
};

// The coding that the options name, or else the default one.
PlaneCoding default_coding(const Rows& plane, const PlaneContent& content,
                           const CodingOptions& options);

// With `best`, the mixing model's coding, unless the plane is uniform.
std::optional<PlaneCoding> best_coding(RasterView plane, const PlaneContent& content,
                                       const CodingOptions& options);

}  // namespace qcodec
