// Reads a PNG's pels through libpng, which is shown the critical chunks only.

#include <png.h>

#include <csetjmp>
#include <exception>
#include <new>
#include <string>

#include "codec/fields.h"
#include "container/blank_page.h"
#include "imageio/base/uncodable.h"
#include "imageio/png/format.h"
#include "imageio/png/writer.h"
#include "imageio/streams/compression.h"

namespace qcodec::png {

namespace {

// Gives rows as the file has them: unfiltered, but neither converted nor de-interlaced.
class RowReader {
 public:
  RowReader(const ByteSource& file, const Structure& structure)
      : parts_{{{file, kStart}, {file, structure.palette}, {file, structure.data}}},
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
        info_(png_create_info_struct(png_)) {}
  ~RowReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;

  void start() {
    if (!info_) throw std::bad_alloc();
    guard([&] {
      png_set_read_fn(png_, this, on_read);
      png_set_user_limits(png_, RasterShape::kMaxSide, RasterShape::kMaxSide);
      png_read_info(png_, info_);
    });
  }

  // `row` has room for the image's whole width.
  void read(std::uint8_t* row) {
    guard([&] { png_read_row(png_, row, nullptr); });
  }

 private:
  // libpng leaves by longjmp, so no frame below this one may need unwinding.
  template <typename Call>
  void guard(Call call) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      if (failure_) std::rethrow_exception(failure_);
      throw_damaged("the PNG's image data is broken (" + complaint_ + ")");
    }
    call();
    if (!complaint_.empty()) throw_bad_data(complaint_);
  }

  static void on_warning(png_structp png, png_const_charp message) {
    static_cast<RowReader*>(png_get_error_ptr(png))->complaint_ = message;
  }

  [[noreturn]] static void on_error(png_structp png, png_const_charp message) {
    on_warning(png, message);
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep bytes, std::size_t size) {
    if (!static_cast<RowReader*>(png_get_io_ptr(png))->fetch({bytes, size})) {
      png_error(png, "it ends early");
    }
  }

  // libpng never reads across the end of a chunk.
  bool fetch(ByteSpan bytes) noexcept {
    try {
      for (PieceReader& part : parts_) {
        if (!part.peek().empty()) return part.read(bytes);
      }
    } catch (...) {
      failure_ = std::current_exception();
    }
    return false;
  }

  std::array<PieceReader, 3> parts_;
  std::string complaint_;
  std::exception_ptr failure_;
  png_structp png_;
  png_infop info_;
};

class PngFile final : public ImageFile {
 public:
  PngFile(const ByteSource& file, const Limits& limits)
      : file_(file), limits_(limits), png_(read_structure(file)) {
    const std::size_t row_bytes = png_.header.samples().row_bytes(png_.header.width);
    const std::uint64_t raw_size = row_bytes * png_.header.height;
    limits.check_page_bytes(raw_size);
    if (static_cast<double>(raw_size) > kDeflate.max_decoded_size(png_.data.size, row_bytes)) {
      throw_damaged("the PNG claims more pels than its image data can hold");
    }
  }

  bool is_compressed() const override { return true; }
  std::size_t page_count() const override { return 1; }
  PageInfo info(std::size_t /*number*/) const override { return png_.info; }

  // The rows of a colour image are read to the end all the same, so that a broken one is refused.
  Page page(std::size_t /*number*/, Workers& /*workers*/) const override {
    const SampleLayout samples = png_.header.samples();
    Page page = blank_page(png_.info, samples.planes(), limits_);
    RowReader reader(file_, png_);
    reader.start();
    Bytes row(samples.row_bytes(png_.header.width));
    bool gray = true;
    png_.header.for_each_row([&](RowPlace place, bool /*first*/) {
      reader.read(row.data());
      try {
        if (gray) unpack_row(row.data(), samples, place, page);
      } catch (const Uncodable&) {
        gray = false;
      }
    });
    if (!gray) throw_colour();
    drop_opaque_alpha(page);
    return page;
  }

  ImportedPage import(std::size_t number, ImportOptions options) const override {
    Workers unused;
    Page page = this->page(number, unused);
    if (!options.insist) throw Unreplayable();
    return {std::move(page)};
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
    .name = "PNG",
    .recognise = [](ByteView start) { return starts_with(start, "\x89PNG\r\n\x1A\n"); },
    .read = make_as<ImageFile, PngFile>,
    .targets = kTargets};

}  // namespace qcodec::png
