#pragma once

// The functions of an ImageModel, from those of a model that codes a raster as it is given.

#include <variant>

#include "models/model.h"
#include "models/raster/operations.h"

namespace qcodec::pel_model {

// If the rows have to be inverted, `scratch` holds them.
inline RasterView as_seen(RasterView stripe, const ModelSettings& settings, Raster& scratch) {
  if (!settings.inverted) return stripe;
  scratch = Raster(stripe.shape());
  invert(stripe, scratch.span());
  return scratch.view();
}

template <auto kEncode>
StripeCode encode(const Rows& stripe, const ModelSettings& settings) {
  Raster scratch;
  return {kEncode(as_seen(std::get<RasterView>(stripe), settings, scratch), settings)};
}

template <auto kDecode>
OwnCheck decode(ByteView code, const RowsToFill& stripe, const ModelSettings& settings) {
  const RasterSpan pels = std::get<RasterSpan>(stripe);
  kDecode(code, pels, settings);
  if (settings.inverted) invert(pels, pels);
  return std::nullopt;
}

template <auto kMeasure>
void measure(RasterView stripe, ByteView /*code*/, const ModelSettings& settings, CostMap& costs) {
  Raster scratch;
  kMeasure(as_seen(stripe, settings, scratch), settings, costs);
}

}  // namespace qcodec::pel_model
