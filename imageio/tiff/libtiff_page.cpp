#include "imageio/tiff/libtiff_page.h"

#include <algorithm>
#include <exception>

#include "imageio/base/uncodable.h"
#include "imageio/tiff/libtiff_interface.h"

namespace qcodec::tiff {

namespace {

// Our side of one call to the plug-in.
class LibtiffCall {
 public:
  LibtiffCall(const ByteSource& file, std::uint64_t directory)
      : file_(file), page_{file.size(), directory, this, on_read, on_complaint} {}

  const LibtiffPage* page() const { return &page_; }

  void check(bool succeeded) const {
    if (failure_) std::rethrow_exception(failure_);
    if (!succeeded) throw Uncodable("libtiff: " + error_);
  }

  void add_notices(Page& page) const {
    page.notices.insert(page.notices.end(), notices_.begin(), notices_.end());
  }

 private:
  static constexpr std::size_t kMostNotices = 5;  // A damaged page draws one for every row.

  template <typename Body>
  static bool guarded(void* caller, Body body) noexcept {
    auto& self = *static_cast<LibtiffCall*>(caller);
    try {
      body(self);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return !self.failure_;
  }

  static bool on_read(void* caller, std::uint64_t offset, void* bytes, std::size_t size) {
    return guarded(caller, [&](LibtiffCall& self) {
      self.file_.read(offset, {static_cast<std::uint8_t*>(bytes), size});
    });
  }

  static void on_complaint(void* caller, bool is_error, const char* message) {
    guarded(caller, [&](LibtiffCall& self) {
      if (is_error) self.error_ = message;
      if (self.notices_.size() < kMostNotices)
        self.notices_.push_back(std::string("libtiff: ") + message);
    });
  }

  const ByteSource& file_;
  LibtiffPage page_;
  Notices notices_;
  std::string error_ = "the page cannot be read";
  std::exception_ptr failure_;
};

// libtiff undoes the compression, and the samples keep their depth and meaning.
Page read_by_strips(LibtiffCall& call, const PageEntry& entry, const Limits& limits) {
  SourcePage plain{entry.info,
                   {.samples = entry.layout.samples,
                    .tile_width = entry.layout.tile_width,
                    .rows = entry.layout.rows,
                    .planar = entry.layout.planar}};
  plain.layout.samples.little_endian = true;
  const StripGrid grid(plain.layout, plain.info.shape);
  limits.check_page_bytes(grid.raw_size());

  std::uint64_t offset = 1;  // 0 would mark a strip as absent.
  Bytes rows(offset + grid.raw_size());
  std::vector<LibtiffStrip> strips;
  for (std::uint64_t i = 0; i < grid.count(); offset += grid.raw_size(i++)) {
    strips.push_back(
        {static_cast<std::uint32_t>(entry.first_strip + i), &rows[offset], grid.raw_size(i)});
  }
  const bool opened =
      plugin_functions<Libtiff>().read_strips(call.page(), strips.data(), strips.size());
  call.check(opened && std::ranges::any_of(strips, &LibtiffStrip::size));
  for (const LibtiffStrip& strip : strips) {
    plain.strips.push_back({static_cast<std::uint64_t>(strip.rows - rows.data()), strip.size});
  }
  return read_strips(MemorySource(rows), plain, limits);
}

// For colour spaces other than RGB and CMYK.
Page read_as_rgba(LibtiffCall& call, PageInfo info, const Limits& limits) {
  constexpr SampleLayout kRgba = {.bits = 8, .colours = 3, .alpha = true};
  info.shape.max_sample = 0xFF;
  info.photometric = Photometric::min_is_black;
  info.is_signed = false;
  info.palette.clear();
  info.channels = {ColourSpace::rgb, Channel::premultiplied_alpha};
  limits.check_page(info.shape, info.channels.size());
  Page page = page_to_unpack(info, limits);
  const auto [width, height, max_sample] = info.shape;
  std::vector<std::uint32_t> pels(info.shape.pels(), UINT32_MAX);
  call.check(plugin_functions<Libtiff>().read_rgba(call.page(), width, height, pels.data()));
  for (int y = 0; y < height; ++y) {
    const auto* const row =
        reinterpret_cast<const std::uint8_t*>(&pels[static_cast<std::size_t>(y) * width]);
    unpack_row(row, kRgba, {0, y, width}, page);
  }
  drop_opaque_alpha(page);
  return page;
}

}  // namespace

Page read_through_libtiff(const ByteSource& file, std::uint64_t directory, const PageEntry& page,
                          const Limits& limits) {
  if (page.route == Route::none) throw Uncodable(page.obstacle);
  LibtiffCall call(file, directory);
  Page result = page.route == Route::libtiff_rgba || page.has_foreign_colours()
                    ? read_as_rgba(call, page.info, limits)
                    : read_by_strips(call, page, limits);
  call.add_notices(result);
  return result;
}

}  // namespace qcodec::tiff
