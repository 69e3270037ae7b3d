#include "imageio/pdf/image.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "imageio/base/printable.h"
#include "imageio/base/shades.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/jbig2/writer.h"
#include "imageio/streams/row_filters.h"
#include "models/raster/operations.h"

namespace qcodec {
namespace {

using Palette = std::vector<PaletteEntry>;

// How samples become PDF's pels.
struct PelFormat {
  std::string colour_space = "/DeviceGray";
  int colours = 1;
  int bits = 8;
  bool predicted = true;  // Differences between a palette's indices mean nothing.
  Bytes pels;             // For each sample value in turn.

  std::size_t pel_bytes() const { return colours * bits / 8; }

  void add(std::uint32_t value) {
    if (bits == 16) pels.push_back(static_cast<std::uint8_t>(value >> 8));
    pels.push_back(static_cast<std::uint8_t>(value));
  }
};

// With an entry for every sample. Those that the page lacks are black.
Palette full_palette(const PageInfo& info) {
  Palette palette = info.palette;
  palette.resize(info.shape.max_sample + 1);
  return palette;
}

// PDF's palettes have up to 256 entries, of 8 bits a colour.
bool fits_indexed(const Palette& palette) { return palette.size() <= 256 && has_8_bits(palette); }

std::string indexed_space(const Palette& palette) {
  Bytes colours;
  for (const PaletteEntry& entry : palette) {
    for (const int colour : entry) colours.push_back(colour >> 8);
  }
  return "[/Indexed /DeviceRGB " + std::to_string(palette.size() - 1) + " <" + to_hex(colours) +
         ">]";
}

PelFormat palette_format(const Palette& palette) {
  if (fits_indexed(palette)) {
    PelFormat format{indexed_space(palette), 1, 8, false, Bytes(palette.size())};
    std::iota(format.pels.begin(), format.pels.end(), 0);
    return format;
  }
  PelFormat format{"/DeviceRGB", 3, 16, true, {}};
  for (const PaletteEntry& entry : palette) {
    for (const std::uint16_t colour : entry) format.add(colour);
  }
  return format;
}

// A /Decode array could leave odd depths as they are, but viewers drop the low byte of a 16-bit
// sample before they apply it, and would show 12 bits as 16 shades.
PelFormat gray_format(const RasterShape& shape, Photometric photometric) {
  PelFormat format;
  format.bits = shape.wide() ? 16 : 8;
  const std::uint32_t full = (1U << format.bits) - 1;
  const std::uint32_t max = shape.max_sample;
  for (std::uint32_t sample = 0; sample <= max; ++sample) {
    const std::uint32_t shade = photometric == Photometric::min_is_white ? max - sample : sample;
    format.add((shade * full + max / 2) / max);
  }
  return format;
}

// With several planes, `format` gives one colour's bytes for each sample.
Bytes deflate_pels(std::span<const Raster> planes, const PelFormat& format) {
  const RasterShape& plane = planes.front().shape();
  MemoryStore store;
  BitWriter output(store);
  const auto encoder = kDeflate.encoder({}, {}, output);
  const std::size_t pel_bytes = format.pel_bytes();
  const std::size_t sample_bytes = pel_bytes / planes.size();
  RowPair rows(pel_bytes);
  rows.start(plane.width * pel_bytes);
  Bytes predicted(1 + plane.width * pel_bytes);
  for (int y = 0; y < plane.height; ++y) {
    const ByteSpan row = rows.next_row();
    for (int x = 0; x < plane.width; ++x) {
      std::uint8_t* pel = &row[x * pel_bytes];
      for (const Raster& colour : planes) {
        const std::size_t first = colour.view().sample(x, y) * sample_bytes;
        for (std::size_t i = 0; i < sample_bytes; ++i) *pel++ = format.pels.at(first + i);
      }
    }
    if (format.predicted) rows.filter(RowFilter::paeth, predicted);
    encoder->write_row(format.predicted ? ByteSpan(predicted) : row);
  }
  encoder->finish();
  output.finish();
  return store.take();
}

std::string image_entries(const RasterShape& shape, const std::string& colour_space, int bits) {
  return "/Type /XObject /Subtype /Image /Width " + std::to_string(shape.width) + " /Height " +
         std::to_string(shape.height) + " /ColorSpace " + colour_space + " /BitsPerComponent " +
         std::to_string(bits);
}

PdfImage flate_image(std::span<const Raster> planes, const PelFormat& format) {
  const RasterShape& plane = planes.front().shape();
  std::string entries = image_entries(plane, format.colour_space, format.bits);
  entries += " /Filter /FlateDecode";
  if (format.predicted) {
    entries += " /DecodeParms << /Predictor 14 /Colors " + std::to_string(format.colours) +
               " /BitsPerComponent " + std::to_string(format.bits) + " /Columns " +
               std::to_string(plane.width) + " >>";
  }
  return {entries, deflate_pels(planes, format)};
}

// JBIG2 takes a set pel for ink, and PDF's filter delivers it as sample 0.
PdfImage jbig2_image(Raster& plane, bool set_is_ink, const std::string& colour_space) {
  if (!set_is_ink) invert(plane.view(), plane.span());
  return {image_entries(plane.shape(), colour_space, 1) + " /Filter /JBIG2Decode",
          encode_jbig2(plane.view())};
}

PdfImage palette_image(Raster& plane, Palette palette) {
  if (!plane.shape().bilevel() || !fits_indexed(palette)) {
    return flate_image({&plane, 1}, palette_format(palette));
  }
  const bool set_is_ink = palette[1] < palette[0];
  if (set_is_ink) std::swap(palette[0], palette[1]);
  const bool black_on_white = palette == Palette{{0, 0, 0}, {0xFFFF, 0xFFFF, 0xFFFF}};
  return jbig2_image(plane, set_is_ink, black_on_white ? "/DeviceGray" : indexed_space(palette));
}

}  // namespace

PdfImage make_pdf_image(Raster plane, const PageInfo& info) {
  if (info.photometric == Photometric::palette) return palette_image(plane, full_palette(info));
  if (plane.shape().bilevel()) {
    return jbig2_image(plane, info.photometric == Photometric::min_is_white, "/DeviceGray");
  }
  return flate_image({&plane, 1}, gray_format(plane.shape(), info.photometric));
}

PdfImage make_pdf_colour_image(const Page& page) {
  PelFormat format = gray_format(page.info.shape, page.info.photometric);
  format.colour_space = "/DeviceRGB";
  format.colours = 3;
  return flate_image(std::span(page.planes).first(3), format);
}

PdfImage make_pdf_jpeg_image(jpeg::PlainJpeg jpeg) {
  const char* const space = jpeg.components == 1   ? "/DeviceGray"
                            : jpeg.components == 3 ? "/DeviceRGB"
                                                   : "/DeviceCMYK";
  std::string entries = image_entries({jpeg.width, jpeg.height}, space, 8) + " /Filter /DCTDecode";
  if (jpeg.components > 1) {
    entries += " /DecodeParms << /ColorTransform ";
    entries += jpeg.is_transformed ? "1 >>" : "0 >>";
  }
  if (jpeg.is_inverted)
    entries += jpeg.components == 1 ? " /Decode [1 0]" : " /Decode [1 0 1 0 1 0 1 0]";
  return {entries, std::move(jpeg.bytes)};
}

bool pdf_spreads_samples(const PageInfo& info) {
  const int max = info.shape.max_sample;
  return info.photometric != Photometric::palette && max != 1 && max != 0xFF && max != 0xFFFF;
}

}  // namespace qcodec
