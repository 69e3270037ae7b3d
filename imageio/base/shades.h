#pragma once

// Pages as the formats with fewer kinds of sample need them.

#include <string_view>

#include "container/page.h"

namespace qcodec {

// Swaps black and white.
void negate(RasterSpan plane);

// Whether the entries were widened from 8 bits, which writers do by either 257 or 256.
bool has_8_bits(const std::vector<PaletteEntry>& palette);

// The page as plain shades: unsigned, without palette or alpha, and with 0 for black. Throws if
// that would lose anything, saying that `format` cannot hold page `number`.
Raster to_shades(Page page, std::size_t number, std::string_view format);

}  // namespace qcodec
