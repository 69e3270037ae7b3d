#pragma once

// bilevel-mix, which `best` wrote in release 1. It is only decoded. docs/format/bilevel-mix.md
// defines its code.
//
// Its header, pel loop, choice of features and constants are all in this folder. From the folder
// above it takes mechanisms, which are frozen: the window, the tallies, the pattern memory,
// feature_lists.h, the network's arithmetic, and the glyphs' layout and guide.

#include "models/pel_model.h"

namespace qcodec {
namespace bilevel_mix::legacy {

void decode(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure(RasterView stripe, ByteView code, const ModelSettings& settings, CostMap& costs);

}  // namespace bilevel_mix::legacy

inline constexpr ImageModel kBilevelMixModel = {
    .id = ModelId::bilevel_mix,
    .bilevel = true,
    .has_matching = true,
    .coders = kMixingCoders,
    .default_coder = CoderId::range,
    .stripe_rows = nullptr,
    .encode = nullptr,
    .decode = pel_model::decode<bilevel_mix::legacy::decode>,
    .measure = bilevel_mix::legacy::measure};

}  // namespace qcodec
