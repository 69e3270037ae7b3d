#pragma once

// The `gray` model, for samples of 2 to 16 bits. It runs on `lanes`, on `multialphabet` and on
// every binary coder, with the same predictor and contexts.

#include "models/pel_model.h"

namespace qcodec {

Bytes encode_gray(RasterView stripe, const ModelSettings& settings);
void decode_gray(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure_gray(RasterView stripe, const ModelSettings& settings, CostMap& costs);

// How many rows each stripe of a plane should have.
int gray_stripe_rows(const RasterShape& plane);

inline constexpr std::array kGrayCoders = {
    CoderId::lanes,       CoderId::q5,   CoderId::q6,           CoderId::multirate,
    CoderId::multirate24, CoderId::skew, CoderId::multialphabet};

inline constexpr ImageModel kGrayModel = {.id = ModelId::gray,
                                          .bilevel = false,
                                          .coders = kGrayCoders,
                                          .default_coder = CoderId::lanes,
                                          .stripe_rows = gray_stripe_rows,
                                          .encode = pel_model::encode<encode_gray>,
                                          .decode = pel_model::decode<decode_gray>,
                                          .measure = pel_model::measure<measure_gray>};

}  // namespace qcodec
