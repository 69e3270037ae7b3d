#pragma once

// The smallest bilevel model: a small network that keeps learning, told about repeated glyphs and
// about the screens of halftones. docs/format/bilevel-mix.md defines its code.

#include "codec/bytes.h"
#include "models/cost_map.h"
#include "models/model_settings.h"
#include "models/raster.h"

namespace qcodec {

Bytes encode_bilevel_mix(RasterView stripe, const ModelSettings& settings);
void decode_bilevel_mix(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure_bilevel_mix(RasterView stripe, const ModelSettings& settings, CostMap& costs);

}  // namespace qcodec
