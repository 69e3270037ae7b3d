#include "imageio/jpeg/parser/markers.h"

#include <algorithm>
#include <string_view>

#include "container/streams/usual_segments.h"
#include "imageio/jpeg/parser/window.h"
#include "imageio/streams/jpeg/huffman.h"
#include "imageio/streams/jpeg/pass.h"

namespace qcodec::jpeg {

namespace {

using namespace std::string_view_literals;

int number_at(ByteView bytes, std::size_t at) { return bytes[at] << 8 | bytes[at + 1]; }

bool begins(ByteView payload, std::string_view name) {
  return payload.size() >= name.size() && std::equal(name.begin(), name.end(), payload.begin());
}

bool starts_frame(std::uint8_t marker) {
  return (marker & 0xF0) == 0xC0 && marker != kDht && marker != 0xC8 && marker != 0xCC;
}

bool is_application(std::uint8_t marker) { return (marker & 0xF0) == kApp0; }

bool may_lie_between_scans(std::uint8_t marker) {
  return marker == kDht || marker == kSos || marker == kDqt || marker == kDri ||
         marker == kComment || is_application(marker);
}

bool is_sound(ByteView table) {
  return for_each_code(table, [](int, std::uint32_t, int) {});
}

std::string obstacle_in(const Header& header) {
  constexpr int kLossless = 3;
  constexpr int kHierarchical = 4;
  constexpr int kArithmetic = 8;
  if (header.process == 0) return "JPEG without a frame";
  if ((header.process & 3) == kLossless) return "lossless JPEG";
  if ((header.process & kHierarchical) != 0) return "hierarchical JPEG";
  if ((header.process & kArithmetic) != 0) return "arithmetic JPEG";
  if (header.precision != 8) return std::to_string(header.precision) + "-bit JPEG";
  int blocks = 0;
  bool is_regular = header.width > 0 && !header.components.empty();
  for (const HeaderComponent& component : header.components) {
    is_regular &= std::min(component.across, component.down) >= 1 &&
                  std::max(component.across, component.down) <= kMaxSampling;
    blocks += component.across * component.down;
  }
  if (header.components.size() > kMaxComponents) return "JPEG of more than four components";
  return is_regular && blocks <= kMaxBlocksInMcu ? "" : "JPEG with a broken frame";
}

// Which bits of which coefficients the scans so far have given.
class Progression {
 public:
  // Records the scan, unless it gives a bit twice or out of turn.
  bool admits(const Scan& scan) {
    const bool refines = scan.kind == ScanKind::refine_dc || scan.kind == ScanKind::refine_ac;
    const int first = scan.has_runs() ? scan.band_first : 0;
    const int last = scan.uses_ac_tables() ? scan.band_last : 0;
    auto after = lowest_;
    for (const ScanComponent& component : scan.components) {
      for (int k = first; k <= last; ++k) {
        std::optional<std::uint8_t>& lowest = after[component.index][k];
        if (refines ? lowest != scan.shift + 1 : lowest.has_value()) return false;
        lowest = scan.shift;
      }
    }
    lowest_ = after;
    return true;
  }

 private:
  std::array<std::array<std::optional<std::uint8_t>, 64>, kMaxComponents> lowest_{};
};

enum class Reading { header, thumbnail, everything };

class MarkerReader {
 public:
  MarkerReader(const ByteSource& file, Extent extent, const Tables& tables, Reading reading)
      : file_(file), window_(file, extent), position_(extent.offset), reading_(reading) {
    image_.tables = tables;
  }

  Image read() {
    while (read_segment()) {
    }
    image_.end = position_;
    if (image_.frame.scans.empty()) image_.obstacle = obstacle_in(image_.header);
    if (image_.frame.scans.empty() && image_.obstacle.empty())
      image_.obstacle = "JPEG without a sound scan";
    return std::move(image_);
  }

 private:
  static constexpr std::size_t kMostScans = 100;
  static constexpr std::size_t kMostThumbnails = 8;
  static constexpr std::size_t kMostApplications = 300;  // An ICC profile may take 255.

  bool read_segment() {
    const std::uint64_t start = window_.find_marker(position_, [](std::uint8_t marker) {
      return marker >= kBaseline && marker != 0xFF && !is_restart(marker);
    });
    position_ = std::min(start + 2, window_.end());
    if (start == window_.end()) return false;
    const ByteView head = window_.from(start, 4);
    const std::uint8_t marker = head[1];
    if (marker == kSoi && has_scans_) position_ = start;
    if (marker == kSoi) return !has_scans_;
    image_.has_eoi = marker == kEoi && image_.header.process != 0;
    if (marker == kEoi) return !image_.has_eoi;  // Tables may come first, on their own.
    if (marker == kSos && reading_ == Reading::header && image_.header.height > 0) return false;
    if (head.size() < 4 || number_at(head, 2) < 2) return true;

    const std::size_t size = number_at(head, 2) - 2;
    const Extent extent{start + 4, std::min<std::uint64_t>(size, window_.end() - start - 4)};
    position_ = extent.end();
    take(marker, window_.from(extent.offset, size).first(extent.size), extent);
    return true;
  }

  void take(std::uint8_t marker, ByteView payload, Extent extent) {
    if (marker == kDht) take_huffman_tables(payload);
    if (marker == kDqt) take_quantisers(payload);
    if (marker == kDri && payload.size() >= 2) interval_ = number_at(payload, 0);
    if (starts_frame(marker) && image_.header.process == 0) take_frame(marker, payload, extent);
    if (is_application(marker) && !has_scans_) take_application(marker, payload, extent);
    if (marker == kSos) take_scan(Bytes(payload.begin(), payload.end()));
  }

  void take_huffman_tables(ByteView payload) {
    while (payload.size() > kLongestCode) {
      const int which = payload[0];
      const std::size_t size = table_size(payload.subspan(1));
      if ((which & ~0x13) != 0 || size >= payload.size()) return;
      (which >= 0x10 ? image_.tables.ac : image_.tables.dc)[which & 3].assign(
          payload.data() + 1, payload.data() + 1 + size);
      payload = payload.subspan(1 + size);
    }
  }

  void take_quantisers(ByteView payload) {
    while (!payload.empty()) {
      const int which = payload[0];
      const std::size_t size = which >= 0x10 ? 128 : 64;
      if ((which & 0x0C) != 0 || size >= payload.size()) return;
      image_.tables.quantisers[which & 3].assign(payload.data() + 1, payload.data() + 1 + size);
      payload = payload.subspan(1 + size);
    }
  }

  void take_frame(std::uint8_t marker, ByteView payload, Extent extent) {
    if (payload.size() < 6 || payload.size() < 6U + 3 * payload[5]) return;
    Header& header = image_.header;
    header.process = marker;
    header.precision = payload[0];
    header.height = number_at(payload, 1);
    header.height_offset = extent.offset + 1;
    header.width = number_at(payload, 3);
    for (int i = 0; i < payload[5]; ++i) {
      const ByteView entry = payload.subspan(6 + 3 * i);
      header.components.push_back({entry[0], entry[1] >> 4, entry[1] & 15, entry[2] & 3});
    }
    // The factors of a lone component say nothing.
    if (payload[5] == 1) header.components[0].across = header.components[0].down = 1;
  }

  void take_application(std::uint8_t marker, ByteView payload, Extent extent) {
    constexpr std::string_view kExif = "Exif\0\0"sv;
    Header& header = image_.header;
    if (marker == kApp0 && begins(payload, "JFIF\0"sv) && payload.size() >= 12 && payload[7] <= 2) {
      const std::uint32_t x = number_at(payload, 8);
      const std::uint32_t y = number_at(payload, 10);
      const bool says_something = x > 0 && y > 0 && (payload[7] != 0 || x != y);
      if (says_something && !header.density)
        header.density = {{x}, {y}, ResolutionUnit{payload[7]}};
    }
    if (marker == kApp1 && begins(payload, kExif) && header.exif.size == 0)
      header.exif = {extent.offset + kExif.size(), extent.size - kExif.size()};
    if (marker == kApp14 && begins(payload, "Adobe") && payload.size() >= 12)
      header.adobe_transform = payload[11];
    if (image_.applications.size() < kMostApplications)
      image_.applications.push_back({extent.offset - 4, extent.size + 4});
    if (reading_ == Reading::everything && image_.thumbnails.size() < kMostThumbnails)
      find_thumbnail(payload, extent);
  }

  void find_thumbnail(ByteView payload, Extent extent) {
    constexpr std::uint8_t kStart[] = {0xFF, kSoi, 0xFF};
    constexpr std::uint64_t kLeastToGain = 512;
    const std::size_t at =
        std::search(payload.begin(), payload.end(), kStart, kStart + 3) - payload.begin();
    if (payload.size() - at < kLeastToGain) return;
    Image thumbnail = MarkerReader(file_, {extent.offset + at, extent.size - at}, usual_tables(),
                                   Reading::thumbnail)
                          .read();
    if (!thumbnail.frame.scans.empty()) image_.thumbnails.push_back(std::move(thumbnail.frame));
  }

  void take_scan(ByteView payload) {
    has_scans_ = true;
    std::optional<Scan> scan =
        obstacle_in(image_.header).empty() ? describe(payload) : std::nullopt;
    const std::uint64_t start = position_;
    find_end_of_scan(scan && scan->kind == ScanKind::sequential &&
                     scan->components.size() == image_.header.components.size());
    if (!scan || image_.frame.scans.size() == kMostScans || !progression_.admits(*scan)) return;
    scan->offset = start;
    scan->size = position_ - start;
    place(*scan);
    image_.frame.scans.push_back(std::move(*scan));
  }

  // Damage makes false markers, so only those that could follow the scan are believed.
  void find_end_of_scan(bool is_only) {
    Header& header = image_.header;
    position_ = window_.find_marker(position_, [&](std::uint8_t marker) {
      return marker == kEoi || marker == kSoi || (marker == kDnl && header.height == 0) ||
             (!is_only && may_lie_between_scans(marker));
    });
    const ByteView next = window_.from(position_, 6);
    if (next.size() >= 6 && next[1] == kDnl) header.height = number_at(next, 4);
  }

  std::optional<Scan> describe(ByteView payload) const {
    const std::size_t count = payload.empty() ? 0 : payload[0];
    if (count == 0 || payload.size() < 4 + 2 * count) return std::nullopt;
    Scan scan;
    scan.interval = interval_;
    if (image_.header.process == kProgressive && !read_band(payload.subspan(1 + 2 * count), scan))
      return std::nullopt;
    if (scan.has_runs() && count > 1) return std::nullopt;
    for (std::size_t i = 0; i < count; ++i) {
      if (!add_component(payload[1 + 2 * i], payload[2 + 2 * i], scan)) return std::nullopt;
    }
    return scan;
  }

  static bool read_band(ByteView fields, Scan& scan) {
    const bool refines = fields[2] >= 0x10;
    scan.shift = fields[2] & 15;
    if (fields[0] == 0) {
      scan.kind = refines ? ScanKind::refine_dc : ScanKind::first_dc;
      return fields[1] == 0 && scan.shift <= kMaxShift;
    }
    scan.kind = refines ? ScanKind::refine_ac : ScanKind::first_ac;
    scan.band_first = fields[0];
    scan.band_last = fields[1];
    return scan.band_first <= scan.band_last && scan.band_last < 64 && scan.shift <= kMaxShift;
  }

  // Components may share an identifier. Each use of it then means the next.
  bool add_component(int id, int tables, Scan& scan) const {
    const std::vector<HeaderComponent>& known = image_.header.components;
    ScanComponent component;
    while (known[component.index].id != id ||
           std::ranges::count(scan.components, component.index, &ScanComponent::index) > 0) {
      if (++component.index == std::ssize(known)) return false;
    }
    if (scan.uses_dc_tables()) component.dc_table = image_.tables.dc[tables >> 4 & 3];
    if (scan.uses_ac_tables()) component.ac_table = image_.tables.ac[tables & 3];
    if (scan.uses_dc_tables() && !is_sound(component.dc_table)) return false;
    if (scan.uses_ac_tables() && !is_sound(component.ac_table)) return false;
    scan.components.push_back(std::move(component));
    return true;
  }

  // Gives the scan its grid, and the first scan gives the frame its own (A.1.1 and A.2).
  void place(Scan& scan) {
    const Header& header = image_.header;
    Frame& frame = image_.frame;
    const int height = header.height > 0 ? header.height : UINT16_MAX;
    const int mcu_width = header.mcu_width();
    const int mcu_height = header.mcu_height();
    for (const HeaderComponent& component : header.components) {
      if (frame.scans.empty()) frame.components.push_back({component.across, component.down, {}});
    }
    frame.mcus_across = divide_up(header.width, mcu_width);
    frame.mcus_down = std::max(frame.mcus_down, divide_up(height, mcu_height));

    const Component& first = frame.components[scan.components[0].index];
    const bool is_alone = scan.components.size() == 1;
    scan.units_across = divide_up(header.width * (is_alone ? first.across : 1), mcu_width);
    scan.units_down = divide_up(height * (is_alone ? first.down : 1), mcu_height);
    for (const ScanComponent& component : scan.components) {
      Bytes& quantisers = frame.components[component.index].quantisers;
      if (quantisers.empty())
        quantisers = image_.tables.quantisers[header.components[component.index].quantisers];
    }
  }

  const ByteSource& file_;
  Window window_;
  std::uint64_t position_;
  Reading reading_;
  Image image_;
  int interval_ = 0;
  bool has_scans_ = false;
  Progression progression_;
};

}  // namespace

int Header::mcu_width() const {
  return 8 * std::ranges::max_element(components, {}, &HeaderComponent::across)->across;
}

int Header::mcu_height() const {
  return 8 * std::ranges::max_element(components, {}, &HeaderComponent::down)->down;
}

void append_segment(Bytes& jpeg, Marker marker, ByteView payload) {
  const std::size_t size = payload.size() + 2;
  append(jpeg, std::array<std::uint8_t, 4>{0xFF, marker, static_cast<std::uint8_t>(size >> 8),
                                           static_cast<std::uint8_t>(size)});
  append(jpeg, payload);
}

const Tables& usual_tables() {
  static const Tables tables =
      read_markers(MemorySource(kUsualHuffmanSegments), {0, sizeof kUsualHuffmanSegments}, {})
          .tables;
  return tables;
}

Image read_markers(const ByteSource& file, Extent extent, const Tables& tables) {
  return MarkerReader(file, extent, tables, Reading::everything).read();
}

Header read_header(const ByteSource& file, Extent extent) {
  return MarkerReader(file, extent, {}, Reading::header).read().header;
}

void fit_to_size(Frame& frame) {
  if (frame.scans.empty()) return;
  std::uint64_t size = 0;
  for (const Scan& scan : frame.scans) size += scan.size;
  frame.mcus_down = static_cast<int>(
      std::min<std::uint64_t>(frame.mcus_down, kMostBlocksPerByte * size / frame.blocks_in_row()));
  for (Scan& scan : frame.scans)
    scan.units_down = std::min(scan.units_down, frame.mcus_down * frame.unit_rows(scan));
  if (frame.mcus_down == 0) frame.scans.clear();
}

}  // namespace qcodec::jpeg
