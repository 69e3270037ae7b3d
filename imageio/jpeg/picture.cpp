#include "imageio/jpeg/picture.h"

#include <algorithm>
#include <exception>

#include "imageio/base/printable.h"
#include "imageio/base/samples.h"
#include "imageio/base/tiff_directory.h"
#include "imageio/base/uncodable.h"
#include "imageio/jpeg/libjpeg_interface.h"

namespace qcodec::jpeg {

namespace {

// If it is broken, it is still kept, and says nothing.
void read_exif(ByteView bytes, PageInfo& info) {
  const MemorySource exif(bytes);
  try {
    const tiff::Header header = tiff::read_header(exif);
    const tiff::Directory directory(exif, header.dialect, header.first_directory);
    info.orientation = tiff::orientation(directory);
    const bool has_unit = info.resolution && info.resolution->unit != ResolutionUnit::none;
    if (const auto resolution = tiff::resolution(directory); resolution && !has_unit)
      info.resolution = resolution;
  } catch (const Error&) {
  }
}

// Neither libjpeg nor most readers of PDF take a height from DNL, so it is put in the frame.
Image read_and_state_height(Bytes& jpeg) {
  Image image = read_markers(MemorySource(jpeg), {0, jpeg.size()});
  const Header& header = image.header;
  if (header.process == 0) return image;
  jpeg[header.height_offset] = header.height >> 8;
  jpeg[header.height_offset + 1] = header.height & 0xFF;
  return image;
}

bool has_known_colours(const Header& header) {
  const std::size_t count = header.components.size();
  return count == 1 || count == 3 || count == 4;
}

// Adobe's programs write CMYK with 0 for full ink.
bool is_inverted(const Header& header) {
  return header.components.size() == 4 && header.adobe_transform.has_value();
}

bool is_transformed(const Header& header) {
  const std::vector<HeaderComponent>& components = header.components;
  if (header.adobe_transform) return header.adobe_transform != 0;
  return components.size() == 3 &&
         !(components[0].id == 'R' && components[1].id == 'G' && components[2].id == 'B');
}

// Our side of one call to the plug-in.
class PictureReader {
 public:
  PictureReader(Page& page, const SampleLayout& layout, bool inverts)
      : page_(page), layout_(layout), inverts_(inverts) {}

  void read(ByteView jpeg) {
    const RasterShape shape = page_.info.shape;
    const LibjpegCall call = {jpeg.data(),
                              jpeg.size(),
                              static_cast<std::uint32_t>(shape.width),
                              static_cast<std::uint32_t>(shape.height),
                              layout_.colours,
                              this,
                              on_row,
                              on_complaint};
    const bool succeeded = plugin_functions<Libjpeg>().decode(&call);
    if (failure_) std::rethrow_exception(failure_);
    if (!succeeded) throw Uncodable(page_.notices.at(page_.notices.size() - 1));
  }

 private:
  template <typename Body>
  static bool guarded(void* caller, Body body) noexcept {
    auto& self = *static_cast<PictureReader*>(caller);
    try {
      body(self);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return !self.failure_;
  }

  static bool on_row(void* caller, int y, std::uint8_t* row) {
    return guarded(caller, [&](PictureReader& self) {
      const int width = self.page_.info.shape.width;
      if (self.inverts_) {
        for (std::uint8_t& sample : ByteSpan(row, self.layout_.row_bytes(width))) sample = ~sample;
      }
      unpack_row(row, self.layout_, {0, y, width}, self.page_);
    });
  }

  static void on_complaint(void* caller, const char* message) {
    guarded(caller, [&](PictureReader& self) {
      self.page_.notices.push_back("libjpeg: " + printable(message));
    });
  }

  Page& page_;
  SampleLayout layout_;
  bool inverts_;
  std::exception_ptr failure_;
};

}  // namespace

PageInfo page_info(const ByteSource& file, const Header& header) {
  const std::size_t count = header.components.size();
  PageInfo info;
  info.shape = {header.width, header.height, header.precision == 12 ? 0xFFF : 0xFF};
  if (has_known_colours(header)) info.channels = usual_channels({8, static_cast<int>(count)});
  info.resolution = header.density;
  if (header.exif.size > 0) read_exif(file.read(header.exif.offset, header.exif.size), info);
  return info;
}

Page decode_picture(Bytes jpeg, const Limits& limits) {
  // Arithmetic code can hold a blank page in next to nothing, and a cut JPEG still shows its top.
  constexpr std::uint64_t kPelsAlwaysBelieved = 1 << 26;
  const Image image = read_and_state_height(jpeg);
  const Header& header = image.header;
  if (header.process == 0 || header.precision != 8) throw Uncodable(image.obstacle);
  if (header.width == 0 || header.height == 0) throw_bad_data("the JPEG has no size");
  if (!has_known_colours(header))
    throw Uncodable("JPEG of " + std::to_string(header.components.size()) + " components");

  PageInfo info = page_info(MemorySource(jpeg), header);
  limits.check_page(info.shape, info.channels.size());
  if (info.shape.pels() > std::max(kPelsAlwaysBelieved, 64 * kMostBlocksPerByte * jpeg.size()))
    throw_bad_data("the JPEG claims more pels than it can hold");
  const SampleLayout layout{8, static_cast<int>(header.components.size())};
  Page page = page_to_unpack(std::move(info), limits);
  PictureReader(page, layout, is_inverted(header)).read(jpeg);
  return page;
}

std::unique_ptr<PlainJpeg> as_plain_jpeg(Bytes jpeg) {
  const Image image = read_and_state_height(jpeg);
  const Header& header = image.header;
  if (!image.obstacle.empty() || header.height == 0 || !has_known_colours(header)) return nullptr;
  auto plain = std::make_unique<PlainJpeg>();
  plain->width = header.width;
  plain->height = header.height;
  plain->components = static_cast<int>(header.components.size());
  plain->is_transformed = is_transformed(header);
  plain->is_inverted = is_inverted(header);
  if (!image.has_eoi) plain->notices.emplace_back("the JPEG has no end, and may be cut short");
  jpeg.resize(image.end);
  plain->bytes = std::move(jpeg);
  return plain;
}

}  // namespace qcodec::jpeg
