#pragma once

// The smallest bilevel model: a small network that keeps learning, from page to page too, and is
// told about repeated glyphs and about the screens of halftones. docs/format/bilevel-mix-2.md
// defines its code.

#include <cstddef>
#include <memory>

#include "models/pel_model.h"

namespace qcodec {
namespace bilevel_mix {

std::unique_ptr<ModelMemory> make_memory(VectorTarget target);
Bytes encode(RasterView stripe, const ModelSettings& settings);
void decode(ByteView code, RasterSpan stripe, const ModelSettings& settings);
void measure(RasterView stripe, const ModelSettings& settings, CostMap& costs);

// A stripe is the whole page, up to A4 at 600 dpi and a little more, so that all its glyphs match.
inline constexpr std::size_t kWholePagePels = 40'000'000;

}  // namespace bilevel_mix

inline constexpr ImageModel kBilevelMix2Model = {
    .id = ModelId::bilevel_mix2,
    .bilevel = true,
    .has_matching = true,
    .coders = kMixingCoders,
    .default_coder = CoderId::range,
    .stripe_rows = even_stripe_rows<bilevel_mix::kWholePagePels>,
    .encode = pel_model::encode<bilevel_mix::encode>,
    .decode = pel_model::decode<bilevel_mix::decode>,
    .measure = pel_model::measure<bilevel_mix::measure>,
    .make_memory = bilevel_mix::make_memory};

}  // namespace qcodec
