#pragma once

// What a JPEG's marker segments say (T.81, annex B). Any bytes at all are taken: whatever makes no
// sense is passed over, as libjpeg would, and stays among the bytes between the scans.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/page.h"
#include "imageio/base/extent.h"
#include "imageio/streams/jpeg/outline.h"

namespace qcodec::jpeg {

enum Marker : std::uint8_t {
  kBaseline = 0xC0,
  kExtended = 0xC1,
  kProgressive = 0xC2,
  kDht = 0xC4,
  kSoi = 0xD8,
  kEoi = 0xD9,
  kSos = 0xDA,
  kDqt = 0xDB,
  kDnl = 0xDC,
  kDri = 0xDD,
  kApp0 = 0xE0,
  kApp1 = 0xE1,
  kApp14 = 0xEE,
  kComment = 0xFE,
};

void append_segment(Bytes& jpeg, Marker marker, ByteView payload);

// As DQT and DHT have them. A TIFF may keep them apart from its strips.
struct Tables {
  std::array<Bytes, 4> quantisers;
  std::array<Bytes, 4> dc;
  std::array<Bytes, 4> ac;
};

// Annex K's Huffman tables, which Motion JPEG takes for granted.
const Tables& usual_tables();

struct HeaderComponent {
  std::uint8_t id = 0;
  int across = 1;
  int down = 1;
  int quantisers = 0;  // Which table.
};

struct Header {
  std::uint8_t process = 0;  // Its SOF marker, or 0 if there is none.
  int precision = 0;
  int width = 0;
  int height = 0;
  std::vector<HeaderComponent> components{};
  std::optional<Resolution> density{};   // JFIF's.
  std::optional<int> adobe_transform{};  // If there is Adobe's segment.
  Extent exif{};                         // A TIFF structure.
  std::uint64_t height_offset = 0;       // Of the frame's two bytes for it, which DNL leaves at 0.

  int mcu_width() const;
  int mcu_height() const;
};

struct Image {
  Header header{};
  Tables tables{};  // As they stand at its end.
  Frame frame{};    // With the scans that can be coded, without leads. Offsets are the file's.
  std::vector<Frame> thumbnails{};
  std::vector<Extent> applications{};  // Its first APPn segments, whole.
  std::string obstacle{};              // Why no scan can be coded, if none can.
  std::uint64_t end = 0;               // After its EOI, or wherever else it stops.
  bool has_eoi = false;
};

Image read_markers(const ByteSource& file, Extent extent, const Tables& tables = usual_tables());

// Reads no further than it must.
Header read_header(const ByteSource& file, Extent extent);

// Leaves out the rows that the frame's bytes could not hold, and the scans if that is all rows.
void fit_to_size(Frame& frame);

}  // namespace qcodec::jpeg
