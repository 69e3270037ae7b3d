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

// Black and white alone take 1 bit.
int depth_of(const std::vector<PaletteEntry>& entries, bool gray) {
  const bool black_and_white = gray && std::ranges::all_of(entries, [](const PaletteEntry& entry) {
                                 return entry[0] == 0 || entry[0] == 0xFFFF || entry[0] == 0xFF00;
                               });
  if (black_and_white) return 1;
  return has_8_bits(entries) ? 8 : 16;
}

bool is_ramp(const std::vector<PaletteEntry>& palette, std::size_t max_sample, bool from_white) {
  if (palette.size() <= max_sample) return false;
  for (std::size_t i = 0; i <= max_sample; ++i) {
    const auto gray =
        static_cast<std::uint16_t>((from_white ? max_sample - i : i) * 0xFFFF / max_sample);
    if (palette[i] != PaletteEntry{gray, gray, gray}) return false;
  }
  return true;
}

// value * to / from, rounded.
std::uint64_t rescaled(std::uint64_t value, std::uint64_t from, std::uint64_t to) {
  return (value * to + from / 2) / from;
}

Raster stretched(RasterView plane, int max_sample) {
  std::vector<std::uint16_t> table(plane.max_sample + 1);
  for (std::size_t i = 0; i < table.size(); ++i)
    table[i] = rescaled(i, plane.max_sample, max_sample);
  return plane_of({plane.width, plane.height, max_sample},
                  [&](int x, int y) { return table[plane.sample(x, y)]; });
}

// Replaces each sample of the image by `blend(sample, alpha, largest sample)`.
template <typename Blend>
void blend_with_alpha(Page& page, Blend blend) {
  const RasterView alpha = page.planes.back().view();
  for (Raster& plane : std::span(page.planes).first(page.planes.size() - 1)) {
    const RasterView image = plane.view();
    plane = plane_of(image, [&](int x, int y) {
      return blend(image.sample(x, y), alpha.sample(x, y), image.max_sample);
    });
  }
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

void set_palette(PageInfo& info, std::vector<PaletteEntry> palette) {
  if (is_ramp(palette, info.shape.max_sample, true)) {
    info.photometric = Photometric::min_is_white;
  } else if (is_ramp(palette, info.shape.max_sample, false)) {
    info.photometric = Photometric::min_is_black;
  } else {
    info.photometric = Photometric::palette;
    info.palette = std::move(palette);
  }
}

void drop_placeholder_resolution(Page& page) {
  if (!page.info.resolution) return;
  const auto [x, y, unit] = *page.info.resolution;
  const std::uint64_t most = unit == ResolutionUnit::metre ? 40 : 1;
  const auto is_placeholder = [&](Rational value) {
    return value.numerator <= most * value.denominator;
  };
  if (unit == ResolutionUnit::none || !is_placeholder(x) || !is_placeholder(y)) return;
  page.info.resolution.reset();
  page.notices.emplace_back("a resolution of about 1 dpi is taken to mean unknown");
}

void make_alpha_plain(Page& page) {
  std::optional<Channel>& extra = page.info.channels.extra;
  if (!extra || extra == Channel::alpha) return;
  if (std::exchange(extra, Channel::alpha) == Channel::unspecified) {
    page.drop_extra();
    page.notices.emplace_back("a band that is not alpha is left out");
  } else if (page.info.photometric != Photometric::palette && !page.info.is_signed) {
    blend_with_alpha(page, [](int sample, int alpha, int max) {
      return sample >= alpha ? max : rescaled(sample, alpha, max);
    });
    page.notices.emplace_back("premultiplied alpha is undone");
  }
}

// Without a profile, each ink simply takes its share of the light. The rounding is libtiff's.
void inks_to_light(Page& page) {
  if (page.info.channels.space != ColourSpace::cmyk) return;
  const std::uint64_t max = page.info.shape.max_sample;
  const Raster black = std::move(page.planes.back());
  page.planes.pop_back();
  const bool is_gray = page.planes[0] == page.planes[1] && page.planes[0] == page.planes[2];
  if (is_gray) page.planes.resize(1);
  page.info.channels.space = is_gray ? ColourSpace::gray : ColourSpace::rgb;
  for (Raster& plane : page.planes) {
    const RasterView ink = plane.view();
    plane = plane_of(ink, [&](int x, int y) {
      return (max - ink.sample(x, y)) * (max - black.view().sample(x, y)) / max;
    });
  }
  page.notices.emplace_back("CMYK is shown as RGB, without a profile");
}

void flatten(Page& page) {
  if (!page.has_alpha() || page.info.is_signed) return;
  make_min_is_black(page);
  blend_with_alpha(page, [](int sample, int alpha, int max) {
    return max - rescaled(max - sample, max, alpha);
  });
  page.drop_extra();
  page.notices.emplace_back("there is no place for alpha, so the page is laid on white");
}

void spread(Page& page, int depth) {
  const int max_sample = (1 << depth) - 1;
  const int before = std::exchange(page.info.shape.max_sample, max_sample);
  if (before == max_sample) return;
  for (Raster& plane : page.planes) plane = stretched(plane.view(), max_sample);
  if (before == 1) return;
  page.notices.push_back("samples of 0 to " + std::to_string(before) +
                         " are spread reversibly over " + std::to_string(depth) + " bits");
}

void apply_palette(Page& page) {
  const std::vector<PaletteEntry> entries = used_entries(page);
  const bool gray = std::ranges::all_of(entries, [](const PaletteEntry& entry) {
    return entry[0] == entry[1] && entry[0] == entry[2];
  });
  int depth = depth_of(entries, gray);
  if (page.info.channels.extra) depth = std::max(depth, page.info.shape.wide() ? 16 : 8);
  const int max_sample = (1 << depth) - 1;

  const RasterView indices = page.planes[0].view();
  std::vector<Raster> planes(gray ? 1 : 3);
  for (std::size_t colour = 0; colour < planes.size(); ++colour) {
    planes[colour] = plane_of({indices.width, indices.height, max_sample}, [&](int x, int y) {
      return entries[indices.sample(x, y)][colour] >> (16 - depth);
    });
  }
  if (page.info.channels.extra) planes.push_back(stretched(page.planes[1].view(), max_sample));
  page.planes = std::move(planes);
  page.info.channels.space = gray ? ColourSpace::gray : ColourSpace::rgb;
  page.info.shape.max_sample = max_sample;
  page.info.photometric = Photometric::min_is_black;
  page.info.palette.clear();
}

void make_min_is_black(Page& page) {
  if (page.info.photometric == Photometric::palette) apply_palette(page);
  if (page.info.photometric == Photometric::min_is_white) negate(page.planes[0].span());
  page.info.photometric = Photometric::min_is_black;
}

Raster to_shades(Page page, std::size_t number, std::string_view format) {
  if (page.info.is_signed) throw_cannot_hold(number, "has signed samples", format, "TIFF");
  if (page.info.channels.extra)
    throw_cannot_hold(number, "has an alpha plane", format, "TIFF or PNG");
  make_min_is_black(page);
  if (page.is_colour()) throw_cannot_hold(number, "is in colour", format, "TIFF or PNG");
  return std::move(page.planes[0]);
}

void widen_8_bit_palette(std::vector<PaletteEntry>& palette) {
  const auto is_wide = [](const PaletteEntry& entry) { return std::ranges::max(entry) > 0xFF; };
  if (std::ranges::any_of(palette, is_wide)) return;
  for (PaletteEntry& entry : palette) {
    for (std::uint16_t& level : entry) level *= 257;
  }
}

}  // namespace qcodec
