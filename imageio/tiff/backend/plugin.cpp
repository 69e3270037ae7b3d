// The plug-in through which qcodec reaches libtiff.

#include <tiffio.h>

#include <algorithm>
#include <cstdio>
#include <span>

#include "codec/compiler.h"
#include "imageio/tiff/libtiff_interface.h"

namespace qcodec::tiff {

namespace {

// A TIFF* on the caller's bytes, at the page's directory.
class OpenPage {
 public:
  explicit OpenPage(const LibtiffPage& page) : page_(page) {
    TIFFOpenOptions* const options = TIFFOpenOptionsAlloc();
    if (!options) return;
    TIFFOpenOptionsSetErrorHandlerExtR(options, complain<true>, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options, complain<false>, this);
    // Read the header alone, map nothing, and leave the strips as the directory cuts them.
    tiff_ = TIFFClientOpenExt(
        "libtiff", "rhmc", this, read, read, seek, [](thandle_t) { return 0; },
        [](thandle_t self) -> toff_t { return of(self).page_.file_size; }, nullptr, nullptr,
        options);
    TIFFOpenOptionsFree(options);
    ready_ = tiff_ && TIFFSetSubDirectory(tiff_, page.directory);
  }
  ~OpenPage() {
    if (tiff_) TIFFClose(tiff_);
  }
  OpenPage(const OpenPage&) = delete;
  OpenPage& operator=(const OpenPage&) = delete;

  TIFF* get() const { return ready_ ? tiff_ : nullptr; }

 private:
  static OpenPage& of(void* self) { return *static_cast<OpenPage*>(self); }

  static tmsize_t read(thandle_t handle, void* bytes, tmsize_t size) {
    OpenPage& self = of(handle);
    const std::uint64_t start = std::min(self.position_, self.page_.file_size);
    const std::size_t count = std::min<std::uint64_t>(size, self.page_.file_size - start);
    if (!self.page_.read(self.page_.caller, start, bytes, count)) return -1;
    self.position_ += count;
    return static_cast<tmsize_t>(count);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    OpenPage& self = of(handle);
    if (whence == SEEK_CUR) offset += self.position_;
    if (whence == SEEK_END) offset += self.page_.file_size;
    return self.position_ = offset;
  }

  template <bool kIsError>
  static int complain(TIFF* /*tiff*/, void* handle, const char* /*module*/, const char* format,
                      va_list arguments) {
    char message[256];
    std::vsnprintf(message, sizeof message, format, arguments);
    of(handle).page_.complain(of(handle).page_.caller, kIsError, message);
    return 1;  // Keeps it from the global handlers, which print.
  }

  const LibtiffPage& page_;
  std::uint64_t position_ = 0;
  TIFF* tiff_ = nullptr;
  bool ready_ = false;
};

bool read_strips(const LibtiffPage* page, LibtiffStrip* strips, std::size_t count) {
  const OpenPage tiff(*page);
  if (!tiff.get()) return false;
  const auto decode = TIFFIsTiled(tiff.get()) ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  for (LibtiffStrip& strip : std::span(strips, count)) {
    strip.size = std::max<tmsize_t>(
        0, decode(tiff.get(), strip.number, strip.rows, static_cast<tmsize_t>(strip.size)));
  }
  return true;
}

bool read_rgba(const LibtiffPage* page, std::uint32_t width, std::uint32_t height,
               std::uint32_t* pels) {
  const OpenPage tiff(*page);
  if (!tiff.get()) return false;
  std::uint16_t orientation = ORIENTATION_TOPLEFT;
  TIFFGetField(tiff.get(), TIFFTAG_ORIENTATION, &orientation);
  return TIFFReadRGBAImageOriented(tiff.get(), width, height, pels, orientation,
                                   /*stop_on_error=*/0) != 0;
}

}  // namespace

extern "C" QCODEC_EXPORT const Libtiff qcodec_libtiff_plugin_1 = {read_strips, read_rgba};

}  // namespace qcodec::tiff
