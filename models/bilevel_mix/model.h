#pragma once

// The smallest bilevel models: a small network that keeps learning, told about repeated glyphs and
// about the screens of halftones. bilevel-mix-2 also learns from page to page, and is the one that
// encoders choose. docs/format/bilevel-mix.md and bilevel-mix-2.md define their codes.

#include <memory>

#include "models/bilevel_mix/version.h"
#include "models/pel_model.h"

namespace qcodec {
namespace bilevel_mix {

template <Version V>
struct Model {
  static std::unique_ptr<ModelMemory> make_memory(VectorTarget target);
  static Bytes encode(RasterView stripe, const ModelSettings& settings);
  static void decode(ByteView code, RasterSpan stripe, const ModelSettings& settings);
  static void measure(RasterView stripe, const ModelSettings& settings, CostMap& costs);
};

// A stripe is the whole page, up to A4 at 600 dpi and a little more, so that all its glyphs match.
inline constexpr std::size_t kWholePagePels = 40'000'000;

template <Version V>
constexpr ImageModel describe(ModelId id) {
  return {.id = id,
          .bilevel = true,
          .has_matching = true,
          .coders = kMixingCoders,
          .default_coder = CoderId::range,
          .stripe_rows = even_stripe_rows<kWholePagePels>,
          .encode = pel_model::encode<Model<V>::encode>,
          .decode = pel_model::decode<Model<V>::decode>,
          .measure = pel_model::measure<Model<V>::measure>,
          .make_memory = V == Version::v2 ? Model<V>::make_memory : nullptr};
}

}  // namespace bilevel_mix

inline constexpr ImageModel kBilevelMixModel =
    bilevel_mix::describe<bilevel_mix::Version::v1>(ModelId::bilevel_mix);
inline constexpr ImageModel kBilevelMix2Model =
    bilevel_mix::describe<bilevel_mix::Version::v2>(ModelId::bilevel_mix2);

}  // namespace qcodec
