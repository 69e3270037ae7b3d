#include "tools/viewer/decoder/tiff_jpeg.h"

#include <algorithm>
#include <initializer_list>
#include <numeric>

#include "imageio/base/uncodable.h"
#include "imageio/tiff/meaning.h"

namespace qcodec::viewer {

namespace {

using tiff::Directory;
using tiff::Tag;

constexpr std::uint64_t kNewJpeg = 7;

// Of old-style JPEG.
constexpr Tag kInterchange{513};
constexpr Tag kInterchangeLength{514};
constexpr Tag kRestartInterval{515};
constexpr Tag kQuantisers{519};
constexpr Tag kDcTables{520};
constexpr Tag kAcTables{521};
constexpr Tag kSubsampling{530};

enum Marker : std::uint8_t {
  kFrame = 0xC0,
  kExtendedFrame = 0xC1,
  kHuffman = 0xC4,
  kFirstRestart = 0xD0,
  kStart = 0xD8,
  kEnd = 0xD9,
  kScan = 0xDA,
  kQuantiser = 0xDB,
  kInterval = 0xDD,
  kAdobe = 0xEE,
};

Bytes joined(std::initializer_list<ByteView> pieces) {
  Bytes bytes;
  for (const ByteView piece : pieces) append(bytes, piece);
  return bytes;
}

Bytes two_bytes(std::uint64_t value) {
  return {static_cast<std::uint8_t>(value >> 8), static_cast<std::uint8_t>(value)};
}

Bytes marker(Marker code) { return {0xFF, code}; }

Bytes segment(Marker code, ByteView body) {
  return joined({marker(code), two_bytes(body.size() + 2), body});
}

// As much of it as the file has.
Bytes read_extent(const ByteSource& file, Extent extent) {
  const std::uint64_t offset = std::min(extent.offset, file.size());
  return file.read(offset, std::min(extent.size, file.size() - offset));
}

// The segments that come before a scan's code.
struct JpegHead {
  Bytes tables{};
  Bytes frame;  // This and the next are bodies.
  Bytes scan;

  // Takes those that `bytes` start with, and returns what follows them.
  ByteView take(ByteView bytes) {
    while (bytes.size() >= 2 && bytes[0] == 0xFF && bytes[1] != 0) {
      const std::uint8_t code = bytes[1];
      if (code == 0xFF || (code >= kFirstRestart && code <= kEnd)) {
        bytes = bytes.subspan(code == 0xFF ? 1 : 2);
        continue;
      }
      const std::size_t size = bytes.size() < 4 ? 0 : 2 + (bytes[2] << 8 | bytes[3]);
      if (size < 4 || size > bytes.size()) break;
      if (code == kHuffman || code == kQuantiser || code == kInterval)
        append(tables, bytes.first(size));
      const ByteView body = bytes.subspan(4, size - 4);
      bytes = bytes.subspan(size);
      if (code == kFrame || code == kExtendedFrame) frame.assign(body.begin(), body.end());
      if (code != kScan) continue;
      scan.assign(body.begin(), body.end());
      break;
    }
    return bytes;
  }
};

// Old-style JPEG may have its tables, and all else of its head, in tags alone.
JpegHead head_from_tags(const ByteSource& file, const Directory& directory, std::uint8_t samples) {
  JpegHead head{.frame = {8, 0, 0, 0, 0, samples}, .scan = {samples}};
  std::vector<std::uint64_t> sampling = directory.integers(kSubsampling, 2);
  sampling.resize(2, directory.integer(Tag::photometric, 0) == tiff::kYCbCr ? 2 : 1);
  for (std::uint8_t i = 0; i < samples; ++i) {
    const auto place = [&](Tag tag) {
      const std::vector<std::uint64_t> places = directory.integers(tag, i + 1);
      if (places.empty()) throw Uncodable("old-style JPEG without tables");
      return places.back();
    };
    append(head.tables, segment(kQuantiser, joined({Bytes{i}, file.read(place(kQuantisers), 64)})));
    for (const Tag tag : {kDcTables, kAcTables}) {
      const Bytes counts = file.read(place(tag), 16);
      const Bytes table = file.read(place(tag), std::accumulate(counts.begin(), counts.end(), 16));
      const Bytes name(1, (tag == kAcTables ? 0x10 : 0) | i);
      append(head.tables, segment(kHuffman, joined({name, table})));
    }
    const std::uint8_t id = i + 1;
    const std::uint8_t factors = i == 0 && samples > 1 ? sampling[0] << 4 | sampling[1] : 0x11;
    append(head.frame, Bytes{id, factors, i});
    append(head.scan, Bytes{id, static_cast<std::uint8_t>(0x11 * i)});
  }
  append(head.scan, Bytes{0, 63, 0});
  append(head.tables, segment(kInterval, two_bytes(directory.integer(kRestartInterval, 0))));
  return head;
}

class JpegPage {
 public:
  JpegPage(const ByteSource& file, const Directory& directory, const tiff::PageEntry& page)
      : file_(file), directory_(directory), strips_(page.strips), shape_(page.info.shape) {
    is_tiled_ = directory.find_integers(Tag::tile_width) != nullptr;
    const std::uint64_t rows = directory.integer(Tag::rows_per_strip, 0);
    width_ = is_tiled_ ? tiff::read_side(directory, Tag::tile_width, "tile width") : shape_.width;
    height_ = is_tiled_   ? tiff::read_side(directory, Tag::tile_length, "tile length")
              : rows == 0 ? shape_.height
                          : static_cast<int>(std::min<std::uint64_t>(rows, shape_.height));
    // Unless Adobe's segment says otherwise, a browser takes three components for YCbCr.
    start_ = marker(kStart);
    if (directory.integer(Tag::photometric, 0) == tiff::kRgb && !is_old())
      append(start_, segment(kAdobe, Bytes{'A', 'd', 'o', 'b', 'e', 0, 100, 0, 0, 0, 0, 0}));
  }

  std::vector<JpegPiece> pieces() const { return is_old() ? old_pieces() : new_pieces(); }

 private:
  bool is_old() const { return directory_.integer(Tag::compression, 1) == tiff::kOldJpeg; }

  // `complete(strip, rows)` gives a JPEG.
  template <typename Complete>
  std::vector<JpegPiece> each_strip(Complete complete) const {
    std::vector<JpegPiece> pieces;
    auto strip = strips_.begin();
    for (int y = 0; y < shape_.height; y += height_) {
      const int rows = is_tiled_ ? height_ : std::min(height_, shape_.height - y);
      for (int x = 0; x < shape_.width; x += width_, ++strip) {
        if (strip == strips_.end()) throw Uncodable("fewer strips than it needs");
        if (strip->size > 0) pieces.push_back({x, y, complete(read_extent(file_, *strip), rows)});
      }
    }
    return pieces;
  }

  std::vector<JpegPiece> new_pieces() const {
    JpegHead shared;
    for (const tiff::Entry& entry : directory_.entries()) {
      if (entry.tag == Tag::jpeg_tables) shared.take(read_extent(file_, entry.value));
    }
    return each_strip([&](ByteView strip, int /*rows*/) {
      return joined({start_, shared.tables, strip.subspan(std::min<std::size_t>(strip.size(), 2))});
    });
  }

  std::vector<JpegPiece> old_pieces() const {
    Extent whole{directory_.integer(kInterchange, 0), directory_.integer(kInterchangeLength, 0)};
    if (whole.size == 0 && whole.offset != 0) whole.size = file_.size();
    const Bytes interchange = read_extent(file_, whole);
    JpegHead head;
    head.take(interchange);
    const bool holds_strips = strips_.empty() || whole.end() >= strips_.back().end();
    if (!head.scan.empty() && holds_strips) return {{0, 0, interchange}};

    if (!strips_.empty()) head.take(read_extent(file_, strips_.front()));
    if (head.frame.size() < 6 || head.scan.empty()) {
      head = head_from_tags(file_, directory_, directory_.integer(Tag::samples_per_pixel, 1));
    }
    return each_strip([&](ByteView strip, int rows) {
      const Bytes frame = joined({ByteView(head.frame).first(1), two_bytes(rows), two_bytes(width_),
                                  ByteView(head.frame).subspan(5)});
      return joined({start_, head.tables, segment(kExtendedFrame, frame), segment(kScan, head.scan),
                     JpegHead().take(strip), marker(kEnd)});
    });
  }

  const ByteSource& file_;
  const Directory& directory_;
  const std::vector<Extent>& strips_;
  RasterShape shape_;
  bool is_tiled_;
  int width_;  // Of a strip or tile.
  int height_;
  Bytes start_;
};

}  // namespace

bool has_jpeg(const Directory& directory) {
  const std::uint64_t compression = directory.integer(Tag::compression, 1);
  return compression == kNewJpeg || compression == tiff::kOldJpeg;
}

Picture jpeg_picture(const ByteSource& file, const Directory& directory,
                     const tiff::PageEntry& page, const Limits& limits) {
  const std::uint64_t samples = directory.integer(Tag::samples_per_pixel, 1);
  const std::uint64_t meaning = directory.integer(Tag::photometric, tiff::kMinIsBlack);
  const bool is_gray = samples == 1 && meaning != tiff::kPalette;
  const bool is_colour = samples == 3 && (meaning == tiff::kRgb || meaning == tiff::kYCbCr) &&
                         directory.integer(Tag::planar_configuration, 1) == 1;
  if (!is_gray && !is_colour) throw Uncodable("JPEG that is neither gray nor plain colour");

  Picture picture{.form = Picture::Form::jpegs, .info = page.info, .channels = is_gray ? 1 : 3};
  picture.info.shape.max_sample = UINT8_MAX;
  picture.info.photometric =
      meaning == tiff::kMinIsWhite ? Photometric::min_is_white : Photometric::min_is_black;
  limits.check_page(picture.info.shape, samples);
  picture.jpegs = JpegPage(file, directory, page).pieces();
  return picture;
}

}  // namespace qcodec::viewer
