#pragma once

// How a page turns back into a stream under filters: a recipe of one strip, and the layers around
// that. See docs/format/pdf.md.

#include "imageio/streams/filters/chain.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec {

struct FilteredRecipe {
  Layers layers;
  StripRecipe strip;  // Its offset is that of the stream.

  // What it gives of the source.
  Extent extent() const {
    const Extent own = strip.strips[0].extent;
    return {own.offset, layers.empty() ? own.size : layers[0].size};
  }
};

// Throws unless the recipe is one that an image of a PDF can have.
void check_suits_pdf(const StripRecipe& recipe);

Bytes write_filtered_recipe(const Layers& layers, ByteView strip_recipe);

FilteredRecipe parse_filtered_recipe(ByteView bytes, const RasterShape& page,
                                     std::uint64_t source_size, const Limits& limits);

}  // namespace qcodec
