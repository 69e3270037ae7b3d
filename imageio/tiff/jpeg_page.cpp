#include "imageio/tiff/jpeg_page.h"

#include <algorithm>

#include "imageio/jpeg/mosaic.h"
#include "imageio/jpeg/source.h"
#include "imageio/streams/jpeg/huffman.h"
#include "imageio/tiff/meaning.h"

namespace qcodec::tiff {

namespace {

constexpr std::uint64_t kLongestJpegHeader = 1 << 16;

// As many as there are.
Bytes read_up_to(const ByteSource& file, std::uint64_t offset, std::uint64_t count) {
  if (offset >= file.size()) return {};
  return file.read(offset, std::min(count, file.size() - offset));
}

bool starts_jpeg(ByteView bytes) {
  return bytes.size() >= 2 && bytes[0] == 0xFF && bytes[1] == jpeg::kSoi;
}

class JpegPage {
 public:
  JpegPage(const ByteSource& file, const Directory& directory, const PageEntry& page)
      : file_(file),
        directory_(directory),
        shape_(page.info.shape),
        samples_(std::min<std::uint64_t>(directory.integer(Tag::samples_per_pixel, 1), 255)),
        is_old_(directory.integer(Tag::compression, 1) == kOldJpeg) {
    const bool is_tiled = directory.find_integers(Tag::tile_width) != nullptr;
    strip_width_ = is_tiled ? side(Tag::tile_width, shape_.width) : shape_.width;
    const int rows = side(is_tiled ? Tag::tile_length : Tag::rows_per_strip, shape_.height);
    const std::size_t down = divide_up(shape_.height, rows);
    for (std::size_t i = 0; i < page.strips.size(); ++i) {
      const int left = shape_.height - static_cast<int>(i % down) * rows;
      strips_.push_back({page.strips[i], is_tiled ? rows : std::min(rows, left)});
    }
    // A file may have nothing but a whole JPEG.
    if (is_old_ && total_size(page.strips) == 0) strips_ = {{interchange(), shape_.height}};
  }

  const std::vector<jpeg::Strip>& strips() const { return strips_; }

  jpeg::StripReader reader() const {
    return is_bare() ? jpeg::StripReader::with_header(old_header())
                     : jpeg::StripReader::with_tables(tables());
  }

  std::unique_ptr<jpeg::PlainJpeg> as_one() const {
    const std::uint64_t photometric = directory_.integer(Tag::photometric, kMinIsBlack);
    const bool is_known = samples_ == 1   ? photometric <= kMinIsBlack || photometric == kYCbCr
                          : samples_ == 3 ? photometric == kRgb || photometric == kYCbCr
                                          : samples_ == 4 && photometric == kInks;
    if (!is_known) return nullptr;
    const bool is_transformed = samples_ == 3 && (photometric == kYCbCr || is_old_);
    const Bytes segments = samples_ == 3 ? adobe_segment(is_transformed) : Bytes();
    std::unique_ptr<jpeg::PlainJpeg> plain = jpeg::as_plain_jpeg(lone_strip(segments));
    if (!plain || plain->width != shape_.width || plain->height != shape_.height) {
      const auto mosaic =
          jpeg::join_strips(file_, strips_, reader(), strip_width_, shape_.width, shape_.height);
      plain = mosaic ? jpeg::as_plain_jpeg(mosaic->write(segments)) : nullptr;
    }
    if (!plain || plain->components != samples_) return nullptr;
    plain->is_transformed = is_transformed;
    plain->is_inverted = photometric == kMinIsWhite;
    return plain;
  }

 private:
  int side(Tag tag, int otherwise) const {
    const std::uint64_t value = directory_.integer(tag, 0);
    return value == 0 || value > RasterShape::kMaxSide ? otherwise : static_cast<int>(value);
  }

  Extent interchange() const {
    const std::uint64_t offset = directory_.integer(Tag::jpeg_interchange, 0);
    if (offset == 0 || offset >= file_.size()) return {};
    const std::uint64_t size = directory_.integer(Tag::jpeg_interchange_length, 0);
    return {offset, size > 0 ? std::min(size, file_.size() - offset) : file_.size() - offset};
  }

  bool is_bare() const {
    const Extent last = strips_.empty() ? Extent() : strips_.back().extent;
    return is_old_ && !starts_jpeg(read_up_to(file_, last.offset, 2));
  }

  Bytes tables() const {
    const auto entry = std::ranges::find(directory_.entries(), Tag::jpeg_tables, &Entry::tag);
    if (entry == directory_.entries().end()) return {};
    return read_up_to(file_, entry->value.offset, std::min(entry->value.size, kLongestJpegHeader));
  }

  static Bytes adobe_segment(bool is_transformed) {
    Bytes segment;
    jpeg::append_segment(segment, jpeg::kApp14,
                         Bytes{'A', 'd', 'o', 'b', 'e', 0, 100, 0, 0, 0, 0, is_transformed});
    return segment;
  }

  // With its tables in front. Empty unless there is only one.
  Bytes lone_strip(ByteView segments) const {
    if (strips_.size() != 1 || is_bare()) return {};
    const Bytes strip = file_.read(strips_[0].extent.offset, strips_[0].extent.size);
    const Bytes shared = tables();
    const bool has_tables =
        shared.size() >= 4 && starts_jpeg(shared) && shared.back() == jpeg::kEoi;
    if (!starts_jpeg(strip) || (!shared.empty() && !has_tables)) return {};
    Bytes whole = {0xFF, jpeg::kSoi};
    append(whole, segments);
    if (has_tables) append(whole, ByteView(shared).subspan(2, shared.size() - 4));
    append(whole, ByteView(strip).subspan(2));
    return whole;
  }

  // Each component has a table of its own number.
  void append_old_tables(Bytes& header, Tag tag, jpeg::Marker marker, int first) const {
    for (const std::uint64_t offset : directory_.integers(tag, jpeg::kMaxComponents)) {
      const std::size_t size =
          marker == jpeg::kDqt ? 64 : jpeg::table_size(read_up_to(file_, offset, 16));
      Bytes fields(1, first++);
      append(fields, read_up_to(file_, offset, size));
      jpeg::append_segment(header, marker, fields);
    }
  }

  jpeg::Header old_frame() const {
    jpeg::Header frame{
        .process = jpeg::kBaseline, .width = std::min<int>(strip_width_, UINT16_MAX), .height = 1};
    for (int i = 0; i < std::min(samples_, jpeg::kMaxComponents); ++i)
      frame.components.push_back({static_cast<std::uint8_t>(i), 1, 1, i});
    if (samples_ == 3) {
      std::vector<std::uint64_t> factors = directory_.integers(Tag::chroma_subsampling, 2);
      factors.resize(2, 2);
      frame.components[0].across = static_cast<int>(factors[0] % 16);
      frame.components[0].down = static_cast<int>(factors[1] % 16);
    }
    return frame;
  }

  // Writers spread it in many ways over the tags, the interchange stream and the first strip. What
  // comes later here overrides what came before, and what none has is made from the other tags.
  Bytes old_header() const {
    Bytes header;
    append_old_tables(header, Tag::jpeg_quantisers, jpeg::kDqt, 0);
    append_old_tables(header, Tag::jpeg_dc_tables, jpeg::kDht, 0);
    append_old_tables(header, Tag::jpeg_ac_tables, jpeg::kDht, 0x10);
    const std::uint16_t interval = directory_.integer(Tag::jpeg_restart_interval, 0);
    jpeg::append_segment(
        header, jpeg::kDri,
        std::array{static_cast<std::uint8_t>(interval >> 8), static_cast<std::uint8_t>(interval)});
    const Extent stream = interchange();
    append(header, read_up_to(file_, stream.offset, std::min(stream.size, kLongestJpegHeader)));
    const std::size_t before_strip = header.size();
    const Extent first = strips_.empty() ? Extent() : strips_[0].extent;
    append(header, read_up_to(file_, first.offset, std::min(first.size, kLongestJpegHeader)));

    const jpeg::Image found = jpeg::read_markers(MemorySource(header), {0, header.size()});
    if (!found.frame.scans.empty()) return header;
    header.resize(before_strip);
    const bool has_frame = found.header.process != 0;
    const jpeg::Header frame = has_frame ? found.header : old_frame();
    if (!has_frame) jpeg::append_frame_header(header, frame);
    const int last_table = directory_.find_integers(Tag::jpeg_ac_tables) ? 3 : 1;
    std::vector<int> numbers(frame.components.size());
    for (int i = 0; i < std::ssize(numbers); ++i) numbers[i] = std::min(i, last_table);
    jpeg::append_scan_header(header, frame, numbers);
    return header;
  }

  const ByteSource& file_;
  const Directory& directory_;
  RasterShape shape_;
  int samples_;
  bool is_old_;
  int strip_width_ = 0;
  std::vector<jpeg::Strip> strips_;
};

}  // namespace

bool is_jpeg(const Directory& directory) {
  const std::uint64_t compression = directory.integer(Tag::compression, 1);
  return compression == kOldJpeg || compression == kJpeg;
}

std::vector<SourceStream> jpeg_streams(const ByteSource& file, const Directory& directory,
                                       const PageEntry& page, std::size_t number,
                                       const Limits& limits) {
  const JpegPage jpeg(file, directory, page);
  return jpeg::strip_streams(file, jpeg.strips(), jpeg.reader(), limits, number,
                             page.info.shape.pels());
}

std::unique_ptr<jpeg::PlainJpeg> as_one_jpeg(const ByteSource& file, const Directory& directory,
                                             const PageEntry& page, const Limits& limits) {
  const std::uint64_t pels = page.info.shape.pels();
  if (page.slices > 1 || pels / 64 > jpeg::kMostBlocksPerByte * file.size()) return nullptr;
  limits.check_page_bytes(pels);
  return JpegPage(file, directory, page).as_one();
}

}  // namespace qcodec::tiff
