#pragma once

// How a scan turns back into its stream: a recipe of one strip, and any filters around that. See
// docs/format/pdf.md.

#include "imageio/streams/filters/chain.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec::pdf {

struct ScanRecipe {
  Layers layers;
  StripRecipe strip;  // Under filters, its offset is still that of the stream.

  // What it gives of the source.
  Extent extent() const {
    const Extent own = strip.strips[0].extent;
    return {own.offset, layers.empty() ? own.size : layers[0].size};
  }
};

Bytes write_filtered_recipe(const Layers& layers, ByteView strip_recipe);

ScanRecipe read_scan_recipe(const Reader& qci, std::size_t number, const RasterShape& page);

}  // namespace qcodec::pdf
