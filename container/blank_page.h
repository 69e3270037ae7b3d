#pragma once

#include <cstddef>

#include "container/options.h"
#include "container/page.h"

namespace qcodec {

// A plane of zeros that is about to be filled.
Raster blank_plane(const RasterShape& shape);

// A page whose planes are all zeros, if they are within the limits.
Page blank_page(const PageInfo& info, const Limits& limits);

// The sample of a plane that looks most like paper, and is opaque.
int white_sample(const PageInfo& info, std::size_t plane);

}  // namespace qcodec
