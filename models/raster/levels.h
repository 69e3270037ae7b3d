#pragma once

// Histogram packing. Stretched, shifted or quantised data uses only some of its sample values, and
// a model that is not told so wastes code space on the gaps between them.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/bytes.h"
#include "models/raster/raster.h"

namespace qcodec {

// The sample value of each packed level. Empty where a plane is not packed.
using Levels = std::vector<std::uint16_t>;

// Packs where that pays. A plane of one or two values always gives those, the commoner first.
// The plane is not bilevel.
Levels choose_levels(RasterView plane);

// The same for what a prediction has left. That has few levels, and is quicker to judge.
Levels choose_residual_levels(RasterView plane);

// The same for palette indices, which are put in order of brightness where that is smoother.
Levels choose_palette_levels(RasterView plane,
                             std::span<const std::array<std::uint16_t, 3>> palette);

// For two levels or more. The packed raster's max_sample is levels.size() - 1, in whichever layout
// that implies. Every sample to be packed is one of the levels.
void pack_levels(RasterView in, const Levels& levels, RasterSpan out);
void unpack_levels(RasterView in, const Levels& levels, RasterSpan out);

// No levels take no bytes.
Bytes write_levels(const Levels& levels);
Levels read_levels(ByteView bytes, int max_sample);

}  // namespace qcodec
