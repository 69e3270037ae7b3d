#pragma once

// The default bilevel model: a context of 16 neighbours. Text and line art take a built-in
// template, whose contexts start from trained states. Halftones get pels moved to suit their
// screen.

#include "codec/bytes.h"
#include "models/cost_map.h"
#include "models/model_settings.h"
#include "models/raster.h"

namespace qcodec {

Bytes encode_template(RasterView stripe, const ModelSettings& settings);
void decode_template(ByteView code, RasterSpan stripe, const ModelSettings& settings);

// With the model's default estimator, whatever the coder.
void measure_template(RasterView stripe, const ModelSettings& settings, CostMap& costs);

}  // namespace qcodec
