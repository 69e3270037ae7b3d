#include "imageio/jpeg/mosaic.h"

#include <algorithm>

#include "container/streams/usual_segments.h"
#include "imageio/jpeg/parser/scan_reader.h"
#include "imageio/streams/jpeg/scan_writer.h"

namespace qcodec::jpeg {

namespace {

// Two values then differ by no more than the usual tables can say.
constexpr int kMostPlainDc = 1023;

// Components that are not colour differences are white at their highest.
bool is_difference(const Header& header, int component) {
  const std::size_t count = header.components.size();
  const bool is_transformed = header.adobe_transform.value_or(count == 3 ? 1 : 0) != 0;
  return is_transformed && (component == 1 || component == 2);
}

// Nothing if any of it is damaged.
std::optional<Slab> read_whole(const ByteSource& file, const Frame& frame) {
  const SlabPlace place{&frame, 0, frame.mcus_down};
  Slab slab = blank_slab(shape_of(place));
  for (const Stretch& stretch : stretches_of(place)) {
    ScanReader reader(file, 0, *stretch.scan);
    reader.read(stretch, slab);
    if (reader.is_damaged()) return std::nullopt;
  }
  return slab;
}

}  // namespace

void append_frame_header(Bytes& jpeg, const Header& header) {
  const auto byte = [](std::size_t value) { return static_cast<std::uint8_t>(value); };
  Bytes fields = {8,
                  byte(header.height >> 8),
                  byte(header.height),
                  byte(header.width >> 8),
                  byte(header.width),
                  byte(header.components.size())};
  for (const HeaderComponent& component : header.components) {
    append(fields, std::array{component.id, byte(component.across << 4 | component.down),
                              byte(component.quantisers)});
  }
  append_segment(jpeg, Marker{header.process}, fields);
}

void append_scan_header(Bytes& jpeg, const Header& header, std::span<const int> tables) {
  Bytes fields(1, header.components.size());
  for (std::size_t i = 0; i < header.components.size(); ++i) {
    fields.push_back(header.components[i].id);
    fields.push_back(tables[i] << 4 | tables[i]);
  }
  append(fields, std::array<std::uint8_t, 3>{0, 63, 0});
  append_segment(jpeg, kSos, fields);
}

Mosaic::Mosaic(Header header, std::vector<Component> components)
    : header_(std::move(header)),
      frame_{.mcus_across = divide_up(header_.width, header_.mcu_width()),
             .mcus_down = divide_up(header_.height, header_.mcu_height()),
             .components = std::move(components),
             .scans = {Scan()}},
      slab_(blank_slab(shape_of({&frame_, 0, frame_.mcus_down}))) {
  Scan& scan = frame_.scans[0];
  scan.size = INT64_MAX;
  scan.units_across = frame_.mcus_across;
  scan.units_down = frame_.mcus_down;
  header_.process = kBaseline;
  for (int i = 0; i < std::ssize(frame_.components); ++i) {
    const int table = is_difference(header_, i) ? 1 : 0;
    scan.components.push_back({i, usual_tables().dc[table], usual_tables().ac[table]});
    header_.components[i].quantisers = i;
    if (frame_.components[i].quantisers.size() > 64) header_.process = kExtended;
    if (table == 1) continue;
    const int step = std::max<int>(1, slab_.shape.components[i].quantisers[0]);
    const bool is_ink = header_.adobe_transform == 2 && i == 0;  // YCCK's Y.
    std::ranges::fill(slab_.planes[i].dc, (is_ink ? -1 : 1) * divide_up(8 * 127, step));
  }
}

void Mosaic::paste(const Slab& slab, int column, int row) {
  for (int i = 0; i < std::ssize(slab_.planes); ++i) {
    const BlockPlane& from = slab.planes[i];
    BlockPlane& to = slab_.planes[i];
    const int left = column * frame_.components[i].across;
    const int top = row * frame_.components[i].down;
    const int width = std::min(slab.shape.blocks_across(i), slab_.shape.blocks_across(i) - left);
    const int height = std::min(slab.shape.blocks_down(i), slab_.shape.blocks_down(i) - top);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const std::size_t source = y * slab.shape.blocks_across(i) + x;
        const std::size_t place = (top + y) * slab_.shape.blocks_across(i) + left + x;
        to.dc[place] = std::clamp<std::int16_t>(from.dc[source], -kMostPlainDc - 1, kMostPlainDc);
        if (from.place[source] == BlockPlane::kFlat) continue;
        to.place[place] = to.busy.size();
        to.busy.push_back(from.busy[from.place[source]]);
      }
    }
  }
}

Bytes Mosaic::write(ByteView segments) const {
  Bytes jpeg = {0xFF, kSoi};
  append(jpeg, segments);
  std::vector<int> tables;
  for (int i = 0; i < std::ssize(frame_.components); ++i) {
    const Bytes& quantisers = frame_.components[i].quantisers;
    Bytes fields(1, (quantisers.size() > 64 ? 0x10 : 0) | i);
    append(fields, quantisers.empty() ? Bytes(64, 1) : quantisers);
    append_segment(jpeg, kDqt, fields);
    tables.push_back(is_difference(header_, i) ? 1 : 0);
  }
  append_frame_header(jpeg, header_);
  append(jpeg, kUsualHuffmanSegments);
  append_scan_header(jpeg, header_, tables);
  const Stretch whole = stretches_of({&frame_, 0, frame_.mcus_down})[0];
  ScanPass pass;
  pass.joints.push_back({whole.count, Joint::kOnes, {0xFF, kEoi}});
  append(jpeg, write_stretch(slab_, whole, pass));
  return jpeg;
}

std::optional<Mosaic> join_strips(const ByteSource& file, std::span<const Strip> strips,
                                  const StripReader& reader, int strip_width, int width,
                                  int height) {
  constexpr int kLongestSide = 65500;  // libjpeg reads no more.
  if (std::max(width, height) > kLongestSide) return std::nullopt;
  std::optional<Mosaic> mosaic;
  std::vector<Component> components;
  int x = 0;
  int y = 0;
  for (const Strip& strip : strips) {
    Image image = reader.read(file, strip);
    Header& header = image.header;
    const int rows = image.frame.mcus_down;
    fit_to_size(image.frame);
    if (image.frame.scans.empty() || image.frame.mcus_down < rows) return std::nullopt;
    const std::optional<Slab> slab = read_whole(file, image.frame);
    const bool covers = header.width >= std::min(strip_width, width - x) &&
                        header.height >= std::min(strip.rows, height - y);
    if (!slab || !covers || x % header.mcu_width() != 0 || y % header.mcu_height() != 0)
      return std::nullopt;
    if (!mosaic) {
      components = image.frame.components;
      header.width = width;
      header.height = height;
      mosaic.emplace(header, components);
    }
    if (image.frame.components != components) return std::nullopt;
    mosaic->paste(*slab, x / header.mcu_width(), y / header.mcu_height());
    x += strip_width;
    if (x >= width) x = 0, y += strip.rows;
  }
  return y >= height ? mosaic : std::nullopt;
}

}  // namespace qcodec::jpeg
