#pragma once

// The predictor behind Table 4 of the Q-Coder paper: two pels to the left and five in the row
// above. The raster is one continuous string, so neighbours run across the ends of rows.

#include "codec/binary_coders.h"
#include "models/pel_model.h"

namespace qcodec {

Bytes encode_seven_pel(RasterView stripe, const ModelSettings& settings);
void decode_seven_pel(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure_seven_pel(RasterView stripe, const ModelSettings& settings, CostMap& costs);

// With the paper's 4 spacer bits, where the coder has any. It decodes like the other.
Bytes encode_seven_pel_as_in_paper(RasterView page, CoderId coder);

inline constexpr ImageModel kSevenPelModel = {.id = ModelId::seven_pel,
                                              .bilevel = true,
                                              .coders = kBinaryCoders,
                                              .default_coder = CoderId::multirate24,
                                              .stripe_rows = even_stripe_rows<kBilevelStripePels>,
                                              .encode = pel_model::encode<encode_seven_pel>,
                                              .decode = pel_model::decode<decode_seven_pel>,
                                              .measure = pel_model::measure<measure_seven_pel>};

}  // namespace qcodec
