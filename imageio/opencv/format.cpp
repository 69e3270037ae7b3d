#include "imageio/opencv/format.h"

#include <algorithm>

#include "container/wording.h"
#include "imageio/base/make_as.h"
#include "imageio/base/shades.h"
#include "imageio/base/uncodable.h"
#include "imageio/opencv/bmp.h"
#include "imageio/opencv/headers.h"
#include "imageio/opencv/plugin.h"

namespace qcodec::opencv {

namespace {

constexpr int kSmallestJpeg2000Side = 32;  // OpenCV always halves an image five times.
constexpr int kLargestWebpSide = 16383;

// Its pels can be read, but never written again as the same bytes.
template <Header (*kReadHeader)(const ByteSource&)>
class OpenCvFile final : public ImageFile {
 public:
  OpenCvFile(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), header_(kReadHeader(file)) {
    if (std::max(header_.width, header_.height) > RasterShape::kMaxSide)
      throw_damaged("the image's size is impossible");
  }

  bool is_compressed() const override { return header_.readable; }
  std::size_t page_count() const override { return 1; }

  PageInfo info(std::size_t /*number*/) const override {
    PageInfo info;
    info.shape = {static_cast<int>(header_.width), static_cast<int>(header_.height),
                  (1 << std::min(header_.depth, 16)) - 1};
    return info;
  }

  Page page(std::size_t /*number*/, Workers& /*workers*/) const override { return read(); }

  // Reading the pels only tells which notice to give.
  ImportedPage import(std::size_t /*number*/, ImportOptions options) const override {
    Page page = read();
    if (!options.insist) throw Unreplayable();
    return {std::move(page)};
  }

 private:
  Page read() const {
    if (!header_.readable) throw Uncodable("samples that OpenCV would change");
    limits_.check_page_bytes(header_.width * header_.height * divide_up(header_.depth, 8));
    try {
      return to_page(*plugin::read_bitmap(file_.read(0, file_.size())));
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::io || error.kind() == ErrorKind::limit) throw;
      throw Uncodable(error.cause(), error.kind());
    }
  }

  Page to_page(const plugin::Bitmap& bitmap) const {
    if (bitmap.depth != 8 * divide_up(header_.depth, 8))
      throw Uncodable("samples that OpenCV would change");
    const SampleLayout samples{bitmap.depth, bitmap.channels >= 3 ? 3 : 1, bitmap.channels % 2 == 0,
                               true, bitmap.channels >= 3};
    PageInfo meaning = info(0);
    meaning.shape.width = bitmap.width;
    meaning.shape.height = bitmap.height;
    meaning.channels = usual_channels(samples);
    Page page = page_to_unpack(meaning, limits_);
    for (int y = 0; y < bitmap.height; ++y) {
      unpack_row(bitmap.samples + y * samples.row_bytes(bitmap.width), samples,
                 {0, y, bitmap.width}, page);
    }
    drop_opaque_alpha(page);
    return page;
  }

  const ByteSource& file_;
  const Limits limits_;
  const Header header_;
};

class PlainBmpFile final : public ImageFile {
 public:
  PlainBmpFile(const ByteSource& file, const Limits& limits, SourcePage page)
      : file_(file), limits_(limits), page_(std::move(page)) {}

  bool is_compressed() const override { return false; }
  std::size_t page_count() const override { return 1; }
  PageInfo info(std::size_t /*number*/) const override { return page_.info; }

  Page page(std::size_t /*number*/, Workers& /*workers*/) const override {
    return read_strips(file_, page_, limits_);
  }

  ImportedPage import(std::size_t /*number*/, ImportOptions options) const override {
    return import_strips(file_, page_, limits_, options);
  }

 private:
  const ByteSource& file_;
  const Limits limits_;
  const SourcePage page_;
};

std::unique_ptr<ImageFile> open_bmp(const ByteSource& file, const Limits& limits) {
  if (auto page = find_plain_bmp(file))
    return std::make_unique<PlainBmpFile>(file, limits, std::move(*page));
  return std::make_unique<OpenCvFile<bmp_header>>(file, limits);
}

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
  if (page.info.is_signed) throw_cannot_hold(number, "has signed samples", kFormat.name, "TIFF");
  flatten(page);
  make_min_is_black(page);
  const RasterShape& shape = page.info.shape;
  check_fits(shape, kFormat, number);
  const int depth = shape.wide() ? 16 : 8;
  if (shape.bilevel() || pages.aim == Aim::show) spread(page, depth);
  if (shape.max_sample != (1 << depth) - 1) {
    pages.note(number, "samples of 0 to " + std::to_string(shape.max_sample) +
                           " keep their values in " + counted(depth, "bit") +
                           ", and will look dark");
  }
  pages.note(number, page);

  const SampleLayout samples{depth, page.is_colour() ? 3 : 1, false, true, page.is_colour()};
  const std::size_t row_bytes = samples.row_bytes(shape.width);
  Bytes rows(row_bytes * shape.height);
  for (int y = 0; y < shape.height; ++y)
    pack_row(page, samples, {0, y, shape.width}, &rows[y * row_bytes]);
  output.write(
      plugin::write_bitmap({shape.width, shape.height, samples.colours, depth, rows.data()},
                           std::string(kFormat.targets.front().extension)));
}

constexpr Target kBmpTargets[] = {{".bmp", Format::bmp, write<kBmp>}};
constexpr Target kJpeg2000Targets[] = {{".jp2", Format::jpeg2000, write<kJpeg2000>}};
constexpr Target kWebpTargets[] = {{".webp", Format::webp, write<kWebp>}};

}  // namespace

const SourceFormat kBmp = {
    .id = Format::bmp,
    .name = name(Format::bmp),
    .recognise = [](ByteView start) { return starts_with(start, "BM?????????????\0\0\0"); },
    .read = open_bmp,
    .targets = kBmpTargets};

const SourceFormat kJpeg2000 = {.id = Format::jpeg2000,
                                .name = name(Format::jpeg2000),
                                .recognise =
                                    [](ByteView start) {
                                      return starts_with(start, "\0\0\0\x0CjP  ") ||
                                             starts_with(start, "\xFF\x4F\xFF\x51");
                                    },
                                .read = make_as<ImageFile, OpenCvFile<jpeg2000_header>>,
                                .targets = kJpeg2000Targets};

const SourceFormat kWebp = {
    .id = Format::webp,
    .name = name(Format::webp),
    .recognise = [](ByteView start) { return starts_with(start, "RIFF????WEBP"); },
    .read = make_as<ImageFile, OpenCvFile<webp_header>>,
    .targets = kWebpTargets};

}  // namespace qcodec::opencv
