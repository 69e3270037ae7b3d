#include "imageio/base/make_as.h"
#include "imageio/base/uncodable.h"
#include "imageio/png/format.h"
#include "imageio/png/row_reader.h"
#include "imageio/png/writer.h"
#include "imageio/streams/deflate/exact.h"
#include "imageio/streams/png/image_data.h"
#include "imageio/streams/png/transparency.h"

namespace qcodec::png {

namespace {

class PngFile final : public ImageFile {
 public:
  PngFile(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), png_(read_structure(file)) {
    const std::uint64_t raw_size = png_.header.raw_size();
    limits.check_page_bytes(raw_size);
    if (raw_size / deflate::kMaxExpansion > png_.data.size) {
      throw_damaged("the PNG claims more pels than its image data can hold");
    }
  }

  bool is_compressed() const override { return true; }
  Notices notices() const override { return png_.flaws; }
  std::size_t page_count() const override { return 1; }
  PageInfo info(std::size_t /*number*/) const override { return png_.info; }

  Page page(std::size_t /*number*/, Workers& /*workers*/) const override {
    const SampleLayout samples = png_.header.samples();
    Page page = page_to_unpack(png_.info, limits_);
    read_rows(file_, png_, [&](const std::uint8_t* row, RowPlace place) {
      unpack_row(row, samples, place, page);
    });
    drop_opaque_alpha(page);
    return page;
  }

  Page shown_page(std::size_t number, Workers& workers) const override {
    Page shown = page(number, workers);
    add_transparency(file_, shown);
    return shown;
  }

  ImportedPage import(std::size_t /*number*/, ImportOptions /*options*/) const override {
    try {
      return import_image_data(file_, png_, limits_);
    } catch (const Uncodable&) {
      // Only a sound image is carried as bytes, and libpng is the judge of that.
      read_rows(file_, png_, [](const std::uint8_t* /*row*/, RowPlace /*place*/) {});
      throw;
    }
  }

 private:
  const ByteSource& file_;
  Limits limits_;
  Structure png_;
};

constexpr Target kTargets[] = {{".png", Format::png, write}};

}  // namespace

const SourceFormat kFormat = {
    .id = Format::png,
    .name = name(Format::png),
    .recognise = [](ByteView start) { return starts_with(start, "\x89PNG\r\n\x1A\n"); },
    .read = make_as<ImageFile, PngFile>,
    .targets = kTargets};

}  // namespace qcodec::png
