#pragma once

#include "models/raster/raster.h"

namespace qcodec {

void fill(RasterSpan raster, int value);

// Whether every sample equals the first.
bool is_uniform(RasterView raster);

// Of a bilevel raster, from a sample of its rows. The inverse raster gives the opposite answer.
bool is_mostly_set(RasterView raster);

// From one row of that sample to the next. Odd, so as not to fall in step with a dither.
inline int ink_sample_step(const RasterShape& shape) { return shape.height / 32 | 1; }

// Of a bilevel raster. The two may be the same.
void invert(RasterView source, RasterSpan destination);

// Whether no sample exceeds max_sample, and no unused bit is set.
bool obeys_shape(RasterView raster);

}  // namespace qcodec
