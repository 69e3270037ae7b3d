#pragma once

// The gray-mix model: the smallest code for samples of 2 to 16 bits.
//
// Least-squares predictors and a match with an earlier spot describe each pel's surroundings to a
// small network, which answers with a probability distribution and keeps learning. The pel is found
// by halving the range of samples, and counts kept by context correct the odds of each halving.
// docs/format/gray-mix.md defines the code.

#include "models/pel_model.h"

namespace qcodec {

// How many rows of `plane` to give each independent stripe.
int gray_mix_stripe_rows(const RasterShape& plane);

Bytes encode_gray_mix(RasterView stripe, const ModelSettings& settings);
void decode_gray_mix(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure_gray_mix(RasterView stripe, const ModelSettings& settings, CostMap& costs);

inline constexpr ImageModel kGrayMixModel = {.id = ModelId::gray_mix,
                                             .bilevel = false,
                                             .coders = kMixingCoders,
                                             .default_coder = CoderId::range,
                                             .stripe_rows = gray_mix_stripe_rows,
                                             .encode = pel_model::encode<encode_gray_mix>,
                                             .decode = pel_model::decode<decode_gray_mix>,
                                             .measure = pel_model::measure<measure_gray_mix>};

}  // namespace qcodec
