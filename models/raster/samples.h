#pragma once

#include <cstdint>
#include <span>

#include "models/raster/raster.h"

namespace qcodec {

// Returns `use` of all the samples of a raster that is not bilevel, as a span of their own type.
template <typename Byte, typename Use>
auto with_samples(RasterRef<Byte> raster, Use use) {
  if (raster.wide()) return use(std::span(raster.template row<std::uint16_t>(0), raster.pels()));
  return use(raster.data());
}

}  // namespace qcodec
