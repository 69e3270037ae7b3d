#pragma once

// A bilevel model with a context of 16 neighbours. Text and line art take a built-in
// template, whose contexts start from trained states. Halftones get pels moved to suit their
// screen.

#include "codec/binary_coders.h"
#include "models/pel_model.h"

namespace qcodec {

Bytes encode_template(RasterView stripe, const ModelSettings& settings);
void decode_template(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure_template(RasterView stripe, const ModelSettings& settings, CostMap& costs);

inline constexpr ImageModel kTemplateModel = {.id = ModelId::template16,
                                              .bilevel = true,
                                              .coders = kBinaryCoders,
                                              .default_coder = CoderId::q5,
                                              .stripe_rows = even_stripe_rows<kBilevelStripePels>,
                                              .encode = pel_model::encode<encode_template>,
                                              .decode = pel_model::decode<decode_template>,
                                              .measure = pel_model::measure<measure_template>};

// The same, but free to write the plan with a fast attack. That is newer than format version 1, so
// it is for the stripes that a newer model hands over. `decode_template` reads it.
Bytes encode_halftone(RasterView stripe, const ModelSettings& settings);
void measure_halftone(RasterView stripe, const ModelSettings& settings, CostMap& costs);

}  // namespace qcodec
