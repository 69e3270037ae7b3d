#pragma once

// Rows in either of their forms: samples, or the colour changes of bilevel ones.

#include <variant>

#include "models/raster/changes.h"
#include "models/raster/raster.h"

namespace qcodec {

// Rows that follow each other.
struct Band {
  int first = 0;
  int height = 0;

  int end() const { return first + height; }
  bool operator==(const Band&) const = default;
};

using Rows = std::variant<RasterView, ChangeView>;

// So many rows, to be appended to `changes`.
struct NewChanges {
  ChangeRows* changes;
  int height;

  RasterShape shape() const { return {changes->width(), height}; }
};

using RowsToFill = std::variant<RasterSpan, NewChanges>;

template <typename... Forms>
RasterShape shape_of(const std::variant<Forms...>& rows) {
  return std::visit([](const auto& form) -> RasterShape { return form.shape(); }, rows);
}

inline Rows band_of(const Rows& rows, Band band) {
  return std::visit([&](const auto& form) -> Rows { return form.rows(band.first, band.height); },
                    rows);
}

// If the rows have to be painted, `scratch` holds them.
inline RasterView as_raster(const Rows& rows, Raster& scratch, VectorTarget target) {
  if (const auto* const raster = std::get_if<RasterView>(&rows)) return *raster;
  scratch = Raster(shape_of(rows));
  paint(std::get<ChangeView>(rows), scratch.span(), false, target);
  return scratch.view();
}

}  // namespace qcodec
