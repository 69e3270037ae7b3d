#pragma once

// The predictor behind Table 4 of the Q-Coder paper: two pels to the left and five in the row
// above. The raster is one continuous string, so neighbours run across the ends of rows.

#include "codec/bytes.h"
#include "models/cost_map.h"
#include "models/model_settings.h"
#include "models/raster.h"

namespace qcodec {

Bytes encode_seven_pel(RasterView stripe, const ModelSettings& settings);
void decode_seven_pel(ByteView code, RasterSpan stripe, const ModelSettings& settings);

// With the model's default estimator, whatever the coder.
void measure_seven_pel(RasterView stripe, const ModelSettings& settings, CostMap& costs);

// With the paper's 4 spacer bits, where the coder has any. It decodes like the other.
Bytes encode_seven_pel_as_in_paper(RasterView page, CoderId coder);

}  // namespace qcodec
