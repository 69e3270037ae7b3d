#include "imageio/test_sources.h"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <random>

#include "imageio/archive/qci_pages.h"
#include "imageio/convert/qci_file.h"

namespace qcodec::sources {

namespace {

Page fill_page(int width, int height, int max_sample, const std::function<int(int, int)>& sample) {
  Page page;
  page.info.shape = {width, height, max_sample};
  if (max_sample == 1) page.info.photometric = Photometric::min_is_white;
  const RasterSpan plane = page.planes.emplace_back(page.info.shape).span();
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) plane.set_sample(x, y, sample(x, y));
  }
  return page;
}

void put_big_endian(Bytes& bytes, std::uint32_t value, int size) {
  while (size-- > 0) bytes.push_back(value >> 8 * size);
}

// A byte or two for each sample.
Bytes spread_row(const Page& page, int y, bool rgb) {
  Bytes row;
  for (int x = 0; x < page.info.shape.width; ++x) {
    for (int i = rgb ? -2 : 0; i < static_cast<int>(page.planes.size()); ++i) {
      const RasterView plane = page.planes[std::max(i, 0)].view();
      put_big_endian(row, plane.sample(x, y), plane.wide() ? 2 : 1);
    }
  }
  return row;
}

}  // namespace

Bytes to_bytes(std::string_view text) { return {text.begin(), text.end()}; }

Bytes join(std::initializer_list<Bytes> parts) {
  Bytes whole;
  for (const Bytes& part : parts) append(whole, part);
  return whole;
}

Bytes from_bits(std::string_view bits) {
  Bytes bytes;
  int count = 0;
  for (const char bit : bits) {
    if (bit == ' ') continue;
    if (count % 8 == 0) bytes.push_back(0);
    bytes.back() |= (bit - '0') << (7 - count++ % 8);
  }
  return bytes;
}

Page drawn_page(int width, int height, int max_sample, unsigned seed) {
  std::mt19937 random(seed);
  return fill_page(width, height, max_sample, [&](int x, int y) -> int {
    if (max_sample > 1)
      return (max_sample * (x + y) / (width + height) + random() % 2) % (max_sample + 1);
    const bool stroke = (x + y / 3 + seed) % 11 < 2 || (y % 12 == 5 && x % 23 < 14);
    return y % 12 < 9 && stroke != (random() % 40 == 0);
  });
}

Page noise_page(int width, int height, int max_sample) {
  std::mt19937 random(width);
  return fill_page(width, height, max_sample,
                   [&](int, int) { return random() % (max_sample + 1); });
}

Page map_samples(const Page& page, int max_sample, const std::function<int(int)>& map) {
  const RasterView plane = page.planes[0].view();
  Page result = fill_page(plane.width, plane.height, max_sample,
                          [&](int x, int y) { return map(plane.sample(x, y)); });
  result.info.photometric = Photometric::min_is_black;
  return result;
}

Page colour_page(int width, int height, int max_sample, Channels channels) {
  Page page = drawn_page(width, height, max_sample);
  page.info.photometric = Photometric::min_is_black;
  page.info.channels = channels;
  for (int plane = 1; plane < static_cast<int>(channels.size()); ++plane) {
    const auto tinted = [&](int x, int y) {
      const int tint = plane * (x + 2 * y) / 16 % 5;
      return std::min(page.planes[0].view().sample(x, y) + tint, max_sample);
    };
    Raster raster = fill_page(width, height, max_sample, tinted).planes[0];
    page.planes.push_back(std::move(raster));
  }
  return page;
}

Page with_alpha(Page page) {
  const auto [width, height, max_sample] = page.info.shape;
  page.add_extra(drawn_page(width, height, max_sample, 7).planes[0]);
  return page;
}

Bytes write_png(const Page& page, bool rgb, bool interlaced) {
  const RasterShape& shape = page.info.shape;
  Bytes file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto write = [](png_structp writer, png_bytep bytes, std::size_t size) {
    append(*static_cast<Bytes*>(png_get_io_ptr(writer)), {bytes, size});
  };
  png_set_write_fn(png, &file, write, [](png_structp) {});
  std::vector<png_color> palette;
  palette.reserve(page.info.palette.size());
  for (const auto& [red, green, blue] : page.info.palette) {
    palette.push_back({png_byte(red >> 8), png_byte(green >> 8), png_byte(blue >> 8)});
  }
  const int type =
      palette.empty() ? (rgb || page.is_colour() ? 2 : 0) + (page.has_alpha() ? 4 : 0) : 3;
  png_set_IHDR(png, info, shape.width, shape.height, shape.depth(), type, interlaced, 0, 0);
  if (!palette.empty()) png_set_PLTE(png, info, palette.data(), palette.size());
  png_write_info(png, info);
  png_set_packing(png);
  for (int pass = png_set_interlace_handling(png); pass > 0; --pass) {
    for (int y = 0; y < shape.height; ++y) png_write_row(png, spread_row(page, y, rgb).data());
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  return file;
}

Page read_png(ByteView file) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr,
                                           [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, &file, [](png_structp reader, png_bytep bytes, std::size_t size) {
    ByteView& left = *static_cast<ByteView*>(png_get_io_ptr(reader));
    std::copy_n(left.begin(), size, bytes);
    left = left.subspan(size);
  });
  const int depth = file[24];
  png_read_png(png, info, PNG_TRANSFORM_PACKING, nullptr);
  const int channels = png_get_channels(png, info);
  const auto plane = [&](int channel) {
    return fill_page(png_get_image_width(png, info), png_get_image_height(png, info),
                     (1 << depth) - 1, [&](int x, int y) {
                       const png_byte* row = png_get_rows(png, info)[y];
                       const int i = x * channels + channel;
                       return depth == 16 ? row[2 * i] << 8 | row[2 * i + 1] : row[i];
                     });
  };
  Page page = plane(0);
  if (channels % 2 == 0) page.add_extra(plane(channels - 1).planes[0]);
  page.info.photometric = Photometric::min_is_black;
  png_colorp palette = nullptr;
  int size = 0;
  if (png_get_color_type(png, info) == 3 && png_get_PLTE(png, info, &palette, &size)) {
    page.info.photometric = Photometric::palette;
    for (const auto& [red, green, blue] : std::span(palette, size)) {
      page.info.palette.push_back(
          {std::uint16_t(257 * red), std::uint16_t(257 * green), std::uint16_t(257 * blue)});
    }
  }
  png_destroy_read_struct(&png, &info, nullptr);
  return page;
}

std::vector<PngChunk> split_png(ByteView file) {
  std::vector<PngChunk> chunks;
  for (file = file.subspan(8); file.size() >= 12;) {
    const std::size_t size = png_get_uint_32(file.data());
    chunks.push_back({{&file[4], &file[8]}, {&file[8], &file[8 + size]}});
    file = file.subspan(12 + size);
  }
  return chunks;
}

Bytes join_png(const std::vector<PngChunk>& chunks) {
  Bytes file = to_bytes("\x89PNG\r\n\x1A\n");
  for (const PngChunk& chunk : chunks) {
    const Bytes body = join({to_bytes(chunk.type), chunk.data});
    put_big_endian(file, chunk.data.size(), 4);
    append(file, body);
    put_big_endian(file, crc32(0, body.data(), body.size()), 4);
  }
  return file;
}

Bytes write_netpbm(const Page& page) {
  const RasterView plane = page.planes[0].view();
  const std::string size = std::to_string(plane.width) + " " + std::to_string(plane.height) + "\n";
  if (page.info.photometric == Photometric::min_is_white) {
    return join({to_bytes("P4\n" + size), {plane.data().begin(), plane.data().end()}});
  }
  Bytes file = to_bytes("P5\n" + size + std::to_string(plane.max_sample) + "\n");
  for (int y = 0; y < plane.height; ++y) append(file, spread_row(page, y, false));
  return file;
}

EncodeOptions always_coded() {
  EncodeOptions options;
  options.coding.coder = CoderId::q6;
  return options;
}

Trip::Trip(Bytes file, const EncodeOptions& options, unsigned threads) : source(std::move(file)) {
  Workers workers(threads);
  MemoryStore encoded;
  report = encode_file(MemorySource(source), encoded, options, workers);
  MemoryStore decoded;
  QciFile(encoded, options.limits).restore(decoded, workers);
  qci = encoded.take();
  restored = decoded.take();
}

bool Trip::same_file() const {
  return report.source.promise == Promise::same_file && restored == source;
}

Page Trip::page(std::size_t number) const {
  Workers workers;
  const MemorySource file(qci);
  return open_pages(Reader(file))->page(number, workers);
}

Bytes Trip::convert(std::string_view format, const PageList& pages) const {
  Workers workers;
  const MemorySource file(qci);
  MemoryStore output;
  qcodec::convert(*open_pages(Reader(file)), pages, *find_target(format), output, workers);
  return output.take();
}

Notices Trip::conversion_notices(std::string_view format, const PageList& pages) const {
  Workers workers;
  const MemorySource file(qci);
  MemoryStore output;
  return qcodec::convert(*open_pages(Reader(file)), pages, *find_target(format), output, workers);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

std::string encoding_error(const Bytes& source, const EncodeOptions& options) {
  return error_of([&] { Trip(source, options); });
}

}  // namespace qcodec::sources
