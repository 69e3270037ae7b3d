#include "imageio/jpeg/parser/survey.h"

#include <algorithm>

#include "imageio/jpeg/parser/window.h"

namespace qcodec::jpeg {

namespace {

bool can_stack(const Frame& upper, const Frame& lower) {
  return upper.mcus_across == lower.mcus_across && upper.components == lower.components &&
         upper.mcus_down + lower.mcus_down <= kMaxMcusDown &&
         upper.scans.size() + lower.scans.size() <= kMaxScansInFrame;
}

// Returns false if the frame is of no use.
bool add_frame(Survey& survey, Frame frame) {
  fit_to_size(frame);
  if (frame.scans.empty() || survey.frames.size() == kMaxFrames) return false;
  if (survey.frames.empty() || !can_stack(survey.frames.back(), frame)) {
    survey.frames.push_back(std::move(frame));
    return true;
  }
  Frame& upper = survey.frames.back();
  for (Scan& scan : frame.scans) {
    scan.first_row = upper.mcus_down;
    upper.scans.push_back(std::move(scan));
  }
  upper.mcus_down += frame.mcus_down;
  return true;
}

void add_image(Survey& survey, Image image) {
  std::uint64_t size = 0;
  for (const Scan& scan : image.frame.scans) size += scan.size;
  if (image.obstacle.empty()) {
    for (Frame& thumbnail : image.thumbnails) add_frame(survey, std::move(thumbnail));
    if (!add_frame(survey, std::move(image.frame))) image.obstacle = "JPEG with too little data";
  }
  if (!image.obstacle.empty()) {
    if (survey.obstacle.empty()) survey.obstacle = image.obstacle;
    return;
  }
  const Header& header = image.header;
  survey.pels +=
      std::min(std::uint64_t{1} * header.width * header.height, 64 * kMostBlocksPerByte * size);
  survey.samples = std::max(survey.samples, static_cast<int>(header.components.size()));
}

// Some writers put the scan's header, or all the headers, at the start of the first strip.
Extent after_headers(const ByteSource& file, Extent strip) {
  Window window(file, strip);
  for (ByteView next = window.from(strip.offset, 4); next.size() >= 4 && next[0] == 0xFF;
       next = window.from(strip.offset, 4)) {
    if (next[1] < kBaseline || next[1] == 0xFF) break;
    const bool is_bare = (next[1] & 0xF0) == 0xD0 && next[1] <= kEoi;
    const std::uint64_t size = is_bare ? 2 : 2 + (next[2] << 8 | next[3]);
    if (size > strip.size) break;
    strip = {strip.offset + size, strip.size - size};
  }
  return strip;
}

}  // namespace

Survey survey_file(const ByteSource& file, Extent extent) {
  constexpr int kMostImages = 64;
  constexpr std::uint64_t kWidestGap = 1 << 16;
  Survey survey;
  for (int i = 0; i < kMostImages; ++i) {
    Image image = read_markers(file, extent);
    const Extent gap{image.end, std::min(kWidestGap, extent.end() - image.end)};
    add_image(survey, std::move(image));
    if (i == 0 && !survey.obstacle.empty()) return {.obstacle = survey.obstacle};
    const std::uint64_t next =
        Window(file, gap).find_marker(gap.offset, [](int marker) { return marker == kSoi; });
    if (next == gap.end() || !survey.obstacle.empty()) break;
    extent = {next, extent.end() - next};
  }
  survey.obstacle.clear();  // What follows a JPEG may only look like one.
  return survey;
}

StripReader::StripReader(ByteView shared, bool is_bare)
    : shared_(read_markers(MemorySource(shared), {0, shared.size()})), is_bare_(is_bare) {}

StripReader StripReader::with_tables(ByteView tables) { return {tables, false}; }

StripReader StripReader::with_header(ByteView header) { return {header, true}; }

Image StripReader::read(const ByteSource& file, const Strip& strip) const {
  if (!is_bare_) return read_markers(file, strip.extent, shared_.tables);
  Image image{.header = shared_.header, .frame = shared_.frame, .obstacle = shared_.obstacle};
  if (!image.obstacle.empty()) return image;
  const Extent code = after_headers(file, strip.extent);
  Frame& frame = image.frame;
  frame.scans.resize(1);
  frame.scans[0].offset = code.offset;
  frame.scans[0].size = code.size;
  image.header.height = std::clamp<int>(strip.rows, 1, UINT16_MAX);
  frame.mcus_down = divide_up(image.header.height, image.header.mcu_height());
  frame.scans[0].units_down = frame.mcus_down * frame.unit_rows(frame.scans[0]);
  return image;
}

Survey survey_strips(const ByteSource& file, std::span<const Strip> strips,
                     const StripReader& reader) {
  Survey survey;
  for (const Strip& strip : strips) add_image(survey, reader.read(file, strip));
  return survey;
}

}  // namespace qcodec::jpeg
