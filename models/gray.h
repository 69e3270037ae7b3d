#pragma once

// The `gray` model, for samples of 2 to 16 bits. It runs on `lanes`, on `multialphabet` and on
// every binary coder, with the same predictor and contexts.

#include "codec/bytes.h"
#include "models/cost_map.h"
#include "models/model_settings.h"
#include "models/raster.h"

namespace qcodec {

Bytes encode_gray(RasterView stripe, const ModelSettings& settings);
void decode_gray(ByteView code, RasterSpan stripe, const ModelSettings& settings);

// Gives the costs under `lanes`, without its tables, whichever coder the settings name.
void measure_gray(RasterView stripe, const ModelSettings& settings, CostMap& costs);

// How many rows each stripe of a plane should have.
int gray_stripe_rows(const RasterShape& plane);

}  // namespace qcodec
