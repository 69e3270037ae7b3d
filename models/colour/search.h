#pragma once

#include <span>

#include "models/colour/transform.h"

namespace qcodec::colour {

// The transform that promises the shortest code for a page's colour planes, judged on a sample of
// their pels. A `thorough` search takes a larger one.
Transform choose_transform(std::span<const Raster> colours, bool thorough, VectorTarget target);

}  // namespace qcodec::colour
