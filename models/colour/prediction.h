#pragma once

// The transform's inner loop.

#include <span>

#include "models/colour/transform.h"

namespace qcodec::colour {

enum class Direction { to_residuals, to_samples };

// Changes `rows` in place. `earlier` are the same rows of the one to three steps before, as indices
// where those have levels.
void predict(const Step& step, int range, std::span<const RasterView> earlier, Direction direction,
             RasterSpan rows, VectorTarget target);

}  // namespace qcodec::colour
