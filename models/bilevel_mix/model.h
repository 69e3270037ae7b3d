#pragma once

// The smallest bilevel model: a small network that keeps learning, told about repeated glyphs and
// about the screens of halftones. docs/format/bilevel-mix.md defines its code.

#include "models/model.h"

namespace qcodec {

Bytes encode_bilevel_mix(RasterView stripe, const ModelSettings& settings);
void decode_bilevel_mix(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure_bilevel_mix(RasterView stripe, const ModelSettings& settings, CostMap& costs);

// Glyphs match only within a stripe, so here it is the page, up to A4 at 600 dpi and a little more.
inline constexpr std::size_t kWholePagePels = 40'000'000;

inline constexpr ImageModel kBilevelMixModel = {.id = ModelId::bilevel_mix,
                                                .bilevel = true,
                                                .has_matching = true,
                                                .coders = kMixingCoders,
                                                .default_coder = CoderId::range,
                                                .stripe_rows = even_stripe_rows<kWholePagePels>,
                                                .encode = encode_bilevel_mix,
                                                .decode = decode_bilevel_mix,
                                                .measure = measure_bilevel_mix};

}  // namespace qcodec
