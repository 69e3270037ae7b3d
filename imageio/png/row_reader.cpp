#include "imageio/png/row_reader.h"

#include <png.h>

#include <array>
#include <csetjmp>
#include <exception>
#include <new>
#include <string>

#include "imageio/streams/bit_stream.h"

namespace qcodec::png {

namespace {

// libpng is shown the critical chunks only.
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
      // Some writers declare too small a window.
      png_set_option(png_, PNG_MAXIMUM_INFLATE_WINDOW, PNG_OPTION_ON);
      png_set_read_user_transform_fn(png_, on_row);
      png_read_info(png_, info_);
    });
  }

  // `row` has room for the image's whole width.
  void read(std::uint8_t* row) {
    has_row_ = false;
    guard([&] { png_read_row(png_, row, nullptr); });
  }

 private:
  // libpng leaves by longjmp, so no frame below this one may need unwinding.
  template <typename Call>
  void guard(Call call) {
    if (setjmp(png_jmpbuf(png_)) != 0) {
      if (failure_) std::rethrow_exception(failure_);
      if (has_row_ && exhausted_) return;  // After the last row, libpng looks for the stream's end.
      check_checksum();
      throw_damaged("the PNG's image data is broken (" + complaint_ + ")");
    }
    call();
    check_checksum();
  }

  // libpng only warns, if the checksum lies in a later chunk than the last row.
  void check_checksum() const {
    if (complaint_.ends_with("incorrect data check")) {
      throw_damaged("the PNG's image data fails its checksum");
    }
  }

  static void on_warning(png_structp png, png_const_charp message) {
    static_cast<RowReader*>(png_get_error_ptr(png))->complaint_ = message;
  }

  [[noreturn]] static void on_error(png_structp png, png_const_charp message) {
    on_warning(png, message);
    png_longjmp(png, 1);
  }

  static void on_row(png_structp png, png_row_infop /*info*/, png_bytep /*row*/) {
    static_cast<RowReader*>(png_get_io_ptr(png))->has_row_ = true;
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
      exhausted_ = true;
    } catch (...) {
      failure_ = std::current_exception();
    }
    return false;
  }

  std::array<PieceReader, 3> parts_;
  bool has_row_ = false;
  bool exhausted_ = false;
  std::string complaint_;
  std::exception_ptr failure_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

void read_rows(const ByteSource& file, const Structure& png,
               const std::function<void(const std::uint8_t* row, RowPlace)>& take) {
  RowReader reader(file, png);
  reader.start();
  Bytes row(png.header.samples().row_bytes(png.header.width));
  png.header.for_each_row([&](RowPlace place, bool /*first*/) {
    reader.read(row.data());
    take(row.data(), place);
  });
}

}  // namespace qcodec::png
