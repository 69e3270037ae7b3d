#include "imageio/base/shades.h"

#include <algorithm>

#include "imageio/base/conversion.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

// The palette's entries that the page uses; black for the others.
std::vector<PaletteEntry> used_entries(const Page& page) {
  const RasterView plane = page.planes[0].view();
  std::vector<PaletteEntry> palette = page.info.palette;
  palette.resize(plane.max_sample + 1);
  std::vector<PaletteEntry> used(palette.size());
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) used[plane.sample(x, y)] = palette[plane.sample(x, y)];
  }
  return used;
}

// In the least depth that holds the entries: 1, 8 or 16 bits.
Raster look_up(RasterView indices, const std::vector<PaletteEntry>& grays) {
  const bool black_and_white = std::ranges::all_of(grays, [](const PaletteEntry& gray) {
    return gray[0] == 0 || gray[0] == 0xFFFF || gray[0] == 0xFF00;
  });
  int depth = has_8_bits(grays) ? 8 : 16;
  if (black_and_white) depth = 1;
  Raster shades({indices.width, indices.height, (1 << depth) - 1});
  const RasterSpan to = shades.span();
  for (int y = 0; y < to.height; ++y) {
    for (int x = 0; x < to.width; ++x) {
      to.set_sample(x, y, grays[indices.sample(x, y)][0] >> (16 - depth));
    }
  }
  return shades;
}

}  // namespace

void negate(RasterSpan plane) {
  if (plane.bilevel()) {
    invert(plane, plane);
  } else if (plane.wide()) {
    for (std::uint16_t& sample : std::span(plane.row<std::uint16_t>(0), plane.pels())) {
      sample = plane.max_sample - sample;
    }
  } else {
    for (std::uint8_t& sample : plane.data()) sample = plane.max_sample - sample;
  }
}

bool has_8_bits(const std::vector<PaletteEntry>& palette) {
  const auto all_multiples_of = [&](int factor) {
    return std::ranges::all_of(palette, [&](const PaletteEntry& entry) {
      return std::ranges::all_of(entry, [&](int colour) { return colour % factor == 0; });
    });
  };
  return all_multiples_of(257) || all_multiples_of(256);
}

Raster to_shades(Page page, std::size_t number, std::string_view format) {
  if (page.info.is_signed) throw_cannot_hold(number, "has signed samples", format, "TIFF");
  if (page.planes.size() > 1)
    throw_cannot_hold(number, "has an alpha plane", format, "TIFF or PNG");
  if (page.info.photometric == Photometric::palette) {
    const std::vector<PaletteEntry> entries = used_entries(page);
    for (const auto& [red, green, blue] : entries) {
      if (red != green || red != blue)
        throw_cannot_hold(number, "has a colour palette", format, "TIFF or PNG");
    }
    return look_up(page.planes[0].view(), entries);
  }
  if (page.info.photometric == Photometric::min_is_white) negate(page.planes[0].span());
  return std::move(page.planes[0]);
}

}  // namespace qcodec
