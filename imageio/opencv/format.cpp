#include "imageio/opencv/format.h"

#include <algorithm>
#include <cstdlib>

#include "imageio/base/make_as.h"
#include "imageio/base/printable.h"
#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"
#include "imageio/opencv/plugin.h"

namespace qcodec::opencv {

namespace {

constexpr int kSmallestJpeg2000Side = 32;  // OpenCV always halves an image five times.
constexpr int kLargestWebpSide = 16383;

// What OpenCV does not tell, or only after it has allocated the image.
struct Header {
  std::uint64_t width = 0;
  std::uint64_t height = 0;
  int depth = 8;
  bool readable = true;
  bool writable = true;
};

std::uint32_t little_endian(const ByteSource& file, std::uint64_t offset, int size) {
  std::uint8_t bytes[4] = {};
  file.read(offset, ByteSpan(bytes, size));
  return load_little_endian<std::uint32_t>(bytes);
}

std::uint32_t big_endian32(const ByteSource& file, std::uint64_t offset) {
  return __builtin_bswap32(little_endian(file, offset, 4));
}

Header bmp_header(const ByteSource& file) {
  const bool os2 = little_endian(file, 14, 4) == 12;
  const auto side = [&](int index) -> std::uint64_t {
    if (os2) return little_endian(file, 18 + 2 * index, 2);
    return std::llabs(static_cast<std::int32_t>(little_endian(file, 18 + 4 * index, 4)));
  };
  return {side(0), side(1), little_endian(file, os2 ? 24 : 28, 2) == 1 ? 1 : 8};
}

Header webp_header(const ByteSource& file) {
  if (file.size() - 8 < little_endian(file, 4, 4)) throw_damaged("the WebP file is cut short");
  switch (little_endian(file, 15, 1)) {
    case 'X': {
      const bool animated = (little_endian(file, 20, 1) & 2) != 0;
      return {little_endian(file, 24, 3) + 1, little_endian(file, 27, 3) + 1, 8, !animated};
    }
    case 'L': {
      const std::uint32_t sides = little_endian(file, 21, 4);
      return {(sides & 0x3FFF) + 1, (sides >> 14 & 0x3FFF) + 1};
    }
    default:
      return {little_endian(file, 26, 2) & 0x3FFF, little_endian(file, 28, 2) & 0x3FFF};
  }
}

// A code stream starts with its SIZ segment, and either is the file or lies in one of its boxes.
Header jpeg2000_header(const ByteSource& file) {
  constexpr std::uint32_t kCodeStreamStart = 0xFF4FFF51;
  constexpr std::uint32_t kCodeStreamBox = 0x6A703263;  // "jp2c"
  std::uint64_t at = 0;
  while (big_endian32(file, at) != kCodeStreamStart) {
    const bool is_long = big_endian32(file, at) == 1;
    const std::uint32_t length = big_endian32(file, is_long ? at + 12 : at);
    const std::uint32_t to_contents = is_long ? 16 : 8;
    const bool is_code_stream = big_endian32(file, at + 4) == kCodeStreamBox;
    if (!is_code_stream && length < to_contents) throw_damaged("a JPEG 2000 box is broken");
    at += is_code_stream ? to_contents : length;
  }
  // Each component has a byte for its sign and depth, and two for its subsampling.
  const std::uint32_t components = big_endian32(file, at + 38) & 0xFFFF;
  const auto component = [&](int index) { return little_endian(file, at + 42 + 3 * index, 3); };
  const int depth = static_cast<int>(component(0) & 0x7F) + 1;
  const std::uint32_t plain = 0x010100 + depth - 1;
  const bool rgb = components == 3 && component(1) == plain && component(2) == plain;
  Header header{big_endian32(file, at + 8) - big_endian32(file, at + 16),
                big_endian32(file, at + 12) - big_endian32(file, at + 20), depth,
                (components == 1 || rgb) && component(0) == plain && depth >= 8 && depth <= 16};
  header.writable =
      depth % 8 == 0 && std::min(header.width, header.height) >= kSmallestJpeg2000Side;
  return header;
}

template <typename Sample>
std::optional<Raster> gray_of(const plugin::Picture& picture, int max_sample) {
  Raster raster({picture.width, picture.height, max_sample});
  const auto* pel = reinterpret_cast<const Sample*>(picture.samples);
  Sample* gray = raster.span().row<Sample>(0);
  for (std::size_t i = 0; i < raster.shape().pels(); ++i, pel += picture.channels) {
    const bool coloured = picture.channels >= 3 && (pel[1] != pel[0] || pel[2] != pel[0]);
    const bool transparent = picture.channels % 2 == 0 && pel[picture.channels - 1] != max_sample;
    if (coloured || transparent || pel[0] > max_sample) return std::nullopt;
    gray[i] = pel[0];
  }
  return raster;
}

// Between a bit a pel and a byte a pel, for a raster that has only black and white.
Raster with_white_at(int white, RasterView raster) {
  Raster result({raster.width, raster.height, white});
  const RasterSpan span = result.span();
  for (int y = 0; y < raster.height; ++y) {
    for (int x = 0; x < raster.width; ++x) span.set_sample(x, y, raster.sample(x, y) ? white : 0);
  }
  return result;
}

bool is_black_and_white(RasterView raster) {
  return std::ranges::all_of(raster.data(), [](int value) { return value == 0 || value == 255; });
}

template <Header (*kReadHeader)(const ByteSource&)>
class OpenCvFile final : public ImageFile {
 public:
  OpenCvFile(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), header_(kReadHeader(file)) {
    if (std::max(header_.width, header_.height) > RasterShape::kMaxSide) {
      throw_damaged("the image's size is impossible");
    }
  }

  bool is_compressed() const override { return true; }
  std::size_t page_count() const override { return 1; }

  PageInfo info(std::size_t /*number*/) const override {
    PageInfo info;
    info.shape = {static_cast<int>(header_.width), static_cast<int>(header_.height),
                  (1 << std::min(header_.depth, 16)) - 1};
    return info;
  }

  Page page(std::size_t number, Workers& /*workers*/) const override { return read(number); }

  ImportedPage import(std::size_t number, ImportOptions options) const override {
    if (!header_.writable) throw Uncodable("OpenCV could not write it back");
    if (!options.exact) return {read(number), {}, {{0, file_.size()}}, {{0, file_.size()}}};
    if (!options.insist) throw Uncodable("compression that cannot be reproduced exactly");
    return {read(number), {}, {}, {}};
  }

 private:
  Page read(std::size_t number) const {
    std::optional<Raster> gray;
    if (header_.readable) {
      limits_.check_page_bytes(header_.width * header_.height * divide_up(header_.depth, 8));
      const auto picture = plugin::read_picture(file_.read(0, file_.size()));
      if (picture->depth == 8) gray = gray_of<std::uint8_t>(*picture, 255);
      if (picture->depth == 16 && header_.depth > 8)
        gray = gray_of<std::uint16_t>(*picture, (1 << header_.depth) - 1);
    }
    if (!gray) throw Uncodable("not plain gray to OpenCV");
    if (header_.depth == 1 && is_black_and_white(gray->view()))
      gray = with_white_at(1, gray->view());
    Page page{info(number), {}};
    page.info.shape = gray->shape();
    page.planes.push_back(std::move(*gray));
    return page;
  }

  const ByteSource& file_;
  const Limits limits_;
  const Header header_;
};

void check_fits(const RasterShape& shape, const SourceFormat& format, std::size_t number) {
  const auto refuse = [&](const std::string& trait) {
    throw_cannot_hold(number, trait, format.name, "PNG or TIFF");
  };
  if (shape.wide() && format.id != Format::jpeg2000) refuse("has " + counted(shape.depth(), "bit"));
  if (format.id == Format::webp && std::max(shape.width, shape.height) > kLargestWebpSide) {
    refuse("has a side of over " + counted(kLargestWebpSide, "pel"));
  }
  if (format.id == Format::jpeg2000 &&
      std::min(shape.width, shape.height) < kSmallestJpeg2000Side) {
    refuse("has a side of under " + counted(kSmallestJpeg2000Side, "pel") + ", too few for OpenCV");
  }
}

template <const SourceFormat& kFormat>
void write(Conversion& pages, ByteStore& output) {
  const std::size_t number = pages.only_page(kFormat.name);
  Page page = pages.page(number);
  if (page.info.resolution || page.info.orientation != 1) {
    pages.note(number,
               "OpenCV writes neither resolution nor orientation to " + std::string(kFormat.name));
  }
  Raster shades = to_shades(std::move(page), number, kFormat.name);
  if (shades.shape().bilevel()) shades = with_white_at(255, shades.view());
  const RasterShape& shape = shades.shape();
  check_fits(shape, kFormat, number);
  const int depth = shape.wide() ? 16 : 8;
  if (shape.max_sample != (1 << depth) - 1) {
    pages.note(number, "samples of 0 to " + std::to_string(shape.max_sample) +
                           " keep their values in " + counted(depth, "bit") +
                           ", and will look dark");
  }
  output.write(
      plugin::write_picture({shape.width, shape.height, 1, depth, shades.view().data().data()},
                            std::string(kFormat.targets.front().extension)));
}

constexpr Target kBmpTargets[] = {{".bmp", Format::bmp, write<kBmp>}};
constexpr Target kJpeg2000Targets[] = {{".jp2", Format::jpeg2000, write<kJpeg2000>}};
constexpr Target kWebpTargets[] = {{".webp", Format::webp, write<kWebp>}};

}  // namespace

const SourceFormat kBmp = {
    .id = Format::bmp,
    .name = "BMP",
    .recognise = [](ByteView start) { return starts_with(start, "BM?????????????\0\0\0"); },
    .read = make_as<ImageFile, OpenCvFile<bmp_header>>,
    .targets = kBmpTargets};

const SourceFormat kJpeg2000 = {.id = Format::jpeg2000,
                                .name = "JPEG 2000",
                                .recognise =
                                    [](ByteView start) {
                                      return starts_with(start, "\0\0\0\x0CjP  ") ||
                                             starts_with(start, "\xFF\x4F\xFF\x51");
                                    },
                                .read = make_as<ImageFile, OpenCvFile<jpeg2000_header>>,
                                .targets = kJpeg2000Targets};

const SourceFormat kWebp = {
    .id = Format::webp,
    .name = "WebP",
    .recognise = [](ByteView start) { return starts_with(start, "RIFF????WEBP"); },
    .read = make_as<ImageFile, OpenCvFile<webp_header>>,
    .targets = kWebpTargets};

}  // namespace qcodec::opencv
