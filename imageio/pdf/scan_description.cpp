// From an image's dictionary to a page's size, colours and resolution.

#include <algorithm>
#include <cmath>
#include <utility>

#include "imageio/base/shades.h"
#include "imageio/pdf/scan.h"

namespace qcodec::pdf {

namespace {

constexpr int kFullShade = 0xFFFF;
constexpr int kShadesPerByteValue = kFullShade / 0xFF;

bool is_side(std::int64_t pels) { return pels >= 1 && pels <= RasterShape::kMaxSide; }

std::optional<Resolution> resolution_of(const RasterShape& shape, const plugin::Placing& placing) {
  constexpr double kMostPerInch = 1e6;
  const double x = std::round(shape.width / placing.width);
  const double y = std::round(shape.height / placing.height);
  const auto is_plausible = [&](double dpi) { return dpi > 1 && dpi <= kMostPerInch; };
  if (!is_plausible(x) || !is_plausible(y)) return std::nullopt;
  return Resolution{
      {static_cast<std::uint32_t>(x)}, {static_cast<std::uint32_t>(y)}, ResolutionUnit::inch};
}

// What the lowest and highest of our samples stand for: an index, or a gray from 0 (black) to 1.
struct Range {
  double first;
  double last;

  double at(int sample, int max_sample) const {
    return first + (last - first) * sample / max_sample;
  }
};

Range range_of(const plugin::ImageEntry& image, int max_sample, bool inverted) {
  Range range = {0, image.palette_entries > 0 ? max_sample : 1.0};
  if (image.has_decode && std::isfinite(image.decode[1] - image.decode[0]))
    range = {image.decode[0], image.decode[1]};
  if (image.colour_space == plugin::ColourSpace::tint) range = {1 - range.first, 1 - range.last};
  return inverted ? Range{range.last, range.first} : range;
}

PaletteEntry colour_at(const plugin::ImageEntry& image, double value) {
  if (image.palette_entries == 0) {
    const auto gray =
        static_cast<std::uint16_t>(std::lround(std::clamp(value, 0.0, 1.0) * kFullShade));
    return {gray, gray, gray};
  }
  const auto highest = static_cast<double>(image.palette_entries - 1);
  const std::uint8_t* const rgb = image.palette + 3 * std::lround(std::clamp(value, 0.0, highest));
  PaletteEntry entry;
  for (int i = 0; i < 3; ++i) entry[i] = rgb[i] * kShadesPerByteValue;
  return entry;
}

void describe_shades(const plugin::ImageEntry& image, bool inverted, PageInfo& info) {
  const int max_sample = info.shape.max_sample;
  const Range range = range_of(image, max_sample, inverted);
  if (info.shape.wide()) {
    if (range.first > range.last) info.photometric = Photometric::min_is_white;
    return;
  }
  std::vector<PaletteEntry> palette;
  for (int sample = 0; sample <= max_sample; ++sample)
    palette.push_back(colour_at(image, range.at(sample, max_sample)));
  set_palette(info, std::move(palette));
}

// Samples that a range or a function turns into colours are not those colours.
Channels channels_of(const plugin::ImageEntry& image) {
  if (!image.has_other_ranges && image.colour_space == plugin::ColourSpace::rgb)
    return {ColourSpace::rgb};
  if (!image.has_other_ranges && image.colour_space == plugin::ColourSpace::cmyk)
    return {ColourSpace::cmyk};
  return Channels::foreign(image.components);
}

}  // namespace

void place(const plugin::Placing& placing, PageInfo& info) {
  info.resolution = resolution_of(info.shape, placing);
  info.orientation = placing.orientation;
  info.document_page = placing.page;
}

std::optional<Scan> describe_scan(const plugin::ImageEntry& image, Compression compression,
                                  const plugin::FilterEntry* coding) {
  const bool is_raw = compression == Compression::none;
  const bool is_fax = !is_raw && compression != Compression::jbig2;
  const bool is_colour = image.components > 1;
  if ((is_colour && (!is_raw || std::cmp_greater(image.components, kMaxPlanes))) ||
      !is_side(image.width) || !is_side(image.height) ||
      (is_raw ? !is_sample_size(image.bits) : image.bits != 1) ||
      (image.colour_space == plugin::ColourSpace::unknown && image.bits != 1) ||
      (is_fax && (!is_side(coding->columns) || coding->columns < image.width))) {
    return std::nullopt;
  }

  Scan scan;
  const int bits = static_cast<int>(image.bits);
  scan.info.shape = {static_cast<int>(image.width), static_cast<int>(image.height),
                     (1 << bits) - 1};
  place(image.placing, scan.info);
  if (is_colour) {
    scan.info.channels = channels_of(image);
  } else {
    // Our fax and JBIG2 decoders give 1 for black, and PDF's filters 0 unless told otherwise.
    describe_shades(image, !is_raw && !(is_fax && coding->black_is_1), scan.info);
  }
  scan.lacks_palette =
      image.colour_space == plugin::ColourSpace::indexed && image.palette_entries == 0;

  scan.layout.samples.bits = bits;
  scan.layout.samples.colours = static_cast<int>(image.components);
  scan.layout.compression = compression;
  scan.layout.rows = scan.info.shape.height;
  if (is_fax) {
    scan.layout.fax = {
        .byte_aligned = coding->byte_aligned,
        .k = static_cast<int>(std::clamp<std::int64_t>(coding->k, -1, image.height))};
  }
  // Rows that are wider than the image are those of a tile.
  if (is_fax && coding->columns > image.width)
    scan.layout.tile_width = static_cast<int>(coding->columns);
  return scan;
}

}  // namespace qcodec::pdf
