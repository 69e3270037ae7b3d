#pragma once

// Pages as the formats with fewer kinds of sample need them.

#include <string_view>

#include "container/page.h"

namespace qcodec {

// A plane of `sample(x, y)`.
template <typename Sample>
Raster plane_of(const RasterShape& shape, Sample sample) {
  Raster plane(shape);
  const RasterSpan to = plane.span();
  for (int y = 0; y < to.height; ++y) {
    for (int x = 0; x < to.width; ++x) to.set_sample(x, y, static_cast<int>(sample(x, y)));
  }
  return plane;
}

// Swaps black and white.
void negate(RasterSpan plane);

// Whether the entries were widened from 8 bits, which writers do by either 257 or 256.
bool has_8_bits(const std::vector<PaletteEntry>& palette);

// Gives the page the palette or, if that is an even ramp of grays, the polarity that says the same.
void set_palette(PageInfo& info, std::vector<PaletteEntry> palette);

// A resolution of 1 dpi or so stands for none. This and the next four add to the page's notices
// what they change.
void drop_placeholder_resolution(Page& page);

// Undoes premultiplied alpha, and drops a second plane that is no alpha.
void make_alpha_plain(Page& page);

// Makes a CMYK page RGB, or gray if that loses nothing more.
void inks_to_light(Page& page);

// Lays a page with alpha on white paper.
void flatten(Page& page);

// Stretches the samples of a page without a palette to fill `depth` bits.
void spread(Page& page, int depth);

// Looks up a palette's entries: the image becomes min-is-black, in one plane if those are gray.
void apply_palette(Page& page);

// Applies any palette, and swaps black and white where 0 is white.
void make_min_is_black(Page& page);

// The page as plain shades: unsigned, without palette or alpha, and with 0 for black. Throws if
// that would lose anything, saying that `format` cannot hold page `number`.
Raster to_shades(Page page, std::size_t number, std::string_view format);

// A colour map with no entry above 255 has 8 bits, as libtiff takes it.
void widen_8_bit_palette(std::vector<PaletteEntry>& palette);

}  // namespace qcodec
