#include "imageio/png/writer.h"

#include <algorithm>
#include <bit>

#include "imageio/base/shades.h"
#include "imageio/base/tiff_directory.h"
#include "imageio/streams/png/fresh_data.h"

namespace qcodec::png {

namespace {

// PNG's rule for other depths: repeat a sample's bits. A reader shifts them out again by sBIT.
Raster widen(RasterView plane, int depth) {
  std::vector<int> widened(plane.max_sample + 1);
  for (int sample = 0; sample <= plane.max_sample; ++sample) {
    for (int shift = depth - plane.depth(); shift > -plane.depth(); shift -= plane.depth()) {
      widened[sample] |= shift >= 0 ? sample << shift : sample >> -shift;
    }
  }
  return plane_of({plane.width, plane.height, (1 << depth) - 1},
                  [&](int x, int y) { return widened[plane.sample(x, y)]; });
}

Header choose_header(const Page& page) {
  const RasterShape& shape = page.info.shape;
  Header header{shape.width, shape.height, static_cast<int>(std::bit_ceil(1U * shape.depth()))};
  if (page.info.photometric == Photometric::palette) {
    header.colour_type = Header::kIndexed | Header::kColour;
  } else if (page.planes.size() > 1) {
    header.colour_type =
        (page.has_alpha() ? Header::kAlpha : 0) | (page.is_colour() ? Header::kColour : 0);
    header.depth = std::max(header.depth, 8);
  }
  return header;
}

void write_header(const Header& header, ByteSink& sink) {
  sink.write(kSignature);
  Bytes data;
  put_number(data, header.width);
  put_number(data, header.height);
  for (const int byte : {header.depth, header.colour_type, 0, 0, 0}) data.push_back(byte);
  write_chunk("IHDR", data, sink);
}

void write_palette(const Page& page, ByteSink& sink) {
  Bytes data;
  for (const PaletteEntry& entry : page.info.palette) {
    for (const std::uint16_t level : entry) data.push_back(level >> 8);
  }
  // PNG has no meaning for an index beyond the palette, so any such gets a black entry.
  const RasterView plane = page.planes[0].view();
  const std::size_t used = plane.bilevel() ? 2 : 1 + std::ranges::max(plane.data());
  data.resize(std::max(data.size(), 3 * used));
  write_chunk("PLTE", data, sink);
}

void write_resolution(const Resolution& resolution, ByteSink& sink) {
  // Without a unit, only the ratio counts.
  std::uint64_t x = std::uint64_t{resolution.x.numerator} * resolution.y.denominator;
  std::uint64_t y = std::uint64_t{resolution.y.numerator} * resolution.x.denominator;
  if (resolution.unit != ResolutionUnit::none) {
    std::uint64_t tenth_millimetres = resolution.unit == ResolutionUnit::inch ? 254 : 100;
    if (resolution.unit == ResolutionUnit::metre) tenth_millimetres = 10'000;
    const auto per_metre = [&](Rational value) {
      const std::uint64_t divisor = tenth_millimetres * value.denominator;
      return (std::uint64_t{10'000} * value.numerator + divisor / 2) / divisor;
    };
    x = per_metre(resolution.x);
    y = per_metre(resolution.y);
  }
  for (; std::max(x, y) > INT32_MAX; y /= 2) x /= 2;
  Bytes data;
  put_number(data, x);
  put_number(data, y);
  data.push_back(resolution.unit == ResolutionUnit::none ? 0 : 1);
  write_chunk("pHYs", data, sink);
}

// As Exif: a TIFF header and a directory of one entry.
void write_orientation(int orientation, ByteSink& sink) {
  const tiff::Dialect dialect;
  Bytes data = {'I', 'I', 42, 0, 8, 0, 0, 0, 1, 0};
  dialect.put(data, static_cast<int>(tiff::Tag::orientation), 2);
  dialect.put(data, static_cast<int>(tiff::Type::uint16), 2);
  for (const int word : {1, orientation, 0}) dialect.put(data, word, 4);
  write_chunk("eXIf", data, sink);
}

// Makes the page unsigned, and either min-is-black or else indexed with at most 8 bits and no
// alpha.
void adapt(Page& page, std::size_t number, Conversion& pages) {
  PageInfo& info = page.info;
  const auto refuse = [&](const char* trait) { throw_cannot_hold(number, trait, "PNG", "TIFF"); };
  if (info.is_signed) refuse("has signed samples");
  if (info.photometric == Photometric::palette && (info.shape.wide() || page.has_alpha()))
    apply_palette(page);
  if (info.photometric == Photometric::palette) {
    if (!has_8_bits(info.palette)) pages.note(number, "PNG keeps 8 of the palette's 16 bits");
  } else if (info.shape.max_sample != (1 << info.shape.depth()) - 1 && pages.aim == Aim::show) {
    spread(page, info.shape.wide() ? 16 : 8);
    pages.note(number, page);
  } else if (info.shape.max_sample != (1 << info.shape.depth()) - 1) {
    pages.note(number, "PNG has no place for the maximum of " +
                           std::to_string(info.shape.max_sample) + "; the samples are unchanged");
  }
  if (info.photometric == Photometric::min_is_white) {
    negate(page.planes[0].span());
    info.photometric = Photometric::min_is_black;
  }
}

}  // namespace

void write(Conversion& pages, ByteStore& output) {
  const std::size_t number = pages.only_page("a PNG");
  Page page = pages.page(number);
  adapt(page, number, pages);
  const Header header = choose_header(page);
  write_header(header, output);
  const int depth = page.info.shape.depth();
  if (header.indexed()) {
    write_palette(page, output);
  } else if (depth != header.depth) {
    write_chunk("sBIT", Bytes(page.planes.size(), depth), output);
    for (Raster& plane : page.planes) plane = widen(plane.view(), header.depth);
    page.info.shape = page.planes[0].shape();
  }
  if (const auto& resolution = page.info.resolution) {
    if (resolution->x.denominator != 0 && resolution->y.denominator != 0) {
      write_resolution(*resolution, output);
    } else {
      pages.note(number, "a resolution that divides by 0 is left out");
    }
  }
  if (page.info.orientation != 1) write_orientation(page.info.orientation, output);
  write_data(page, header, output);
  write_chunk("IEND", {}, output);
}

}  // namespace qcodec::png
