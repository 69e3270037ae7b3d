#include "imageio/streams/jpeg/outline.h"

#include "codec/fields.h"

namespace qcodec::jpeg {

namespace {

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Scan>& scan, int row_before) {
  fields.sized(scan.lead, "a scan's lead");
  fields.count(scan.components, kMaxComponents, "a scan's components");
  for (auto& component : scan.components) {
    fields.number(component.index, 0, kMaxComponents - 1, "a scan's component");
    fields.sized(component.dc_table, "a Huffman table");
    fields.sized(component.ac_table, "a Huffman table");
  }
  fields.number(scan.kind, 0, static_cast<int>(ScanKind::refine_ac), "a scan's kind");
  if (scan.has_runs()) {
    fields.number(scan.band_first, 1, 63, "a band's start");
    fields.number(scan.band_last, scan.band_first, 63, "a band's end");
  }
  if (scan.kind != ScanKind::sequential) fields.number(scan.shift, 0, kMaxShift, "a scan's shift");
  int step = scan.first_row - row_before;  // The same from strip to strip, so that it packs well.
  fields.number(step, 0, kMaxMcusDown - row_before, "a scan's first row");
  if constexpr (Fields::kReading) scan.first_row = row_before + step;
  fields.number(scan.units_across, 1, kMaxMcusAcross, "a scan's width");
  fields.number(scan.units_down, 1, kMaxMcusDown * kMaxSampling, "a scan's height");
  fields.number(scan.interval, 0, UINT16_MAX, "a restart interval");
  fields.number(scan.size, 0, std::uint64_t{1} << 36, "a scan's size");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Frame>& frame) {
  fields.count(frame.scans, kMaxScansInFrame, "a frame's scans");
  int row = 0;
  for (auto& scan : frame.scans) {
    transfer(fields, scan, row);
    row = scan.first_row;
  }
  fields.count(frame.components, kMaxComponents, "a frame's components");
  for (auto& component : frame.components) {
    fields.number(component.across, 1, kMaxSampling, "a sampling factor");
    fields.number(component.down, 1, kMaxSampling, "a sampling factor");
    fields.sized(component.quantisers, "quantisers");
  }
  fields.number(frame.mcus_across, 1, kMaxMcusAcross, "a frame's width");
  fields.number(frame.mcus_down, 1, kMaxMcusDown, "a frame's height");
  fields.number(frame.slab_rows, 1, frame.mcus_down, "a slab's height");
}

template <typename Fields>
void transfer(Fields& fields, FieldsOf<Fields, Outline>& outline) {
  fields.count(outline.frames, kMaxFrames, "the number of frames");
  for (auto& frame : outline.frames) transfer(fields, frame);
  fields.sized(outline.end, "a JPEG's end");
}

bool lies_within(const Frame& frame, const Scan& scan) {
  if (scan.components.empty() || (scan.has_runs() && scan.components.size() > 1)) return false;
  unsigned seen = 0;
  for (const ScanComponent& component : scan.components) {
    if (component.index >= std::ssize(frame.components) || (seen >> component.index & 1) != 0)
      return false;
    seen |= 1U << component.index;
  }
  const int across =
      scan.components.size() == 1 ? frame.components[scan.components[0].index].across : 1;
  return scan.units_across <= frame.mcus_across * across &&
         scan.units_down <= (frame.mcus_down - scan.first_row) * frame.unit_rows(scan);
}

void check_frame(const Frame& frame) {
  if (frame.scans.empty() || frame.blocks_in_mcu() > kMaxBlocksInMcu ||
      frame.blocks_in_row() * frame.slab_rows > kMaxSlabBlocks) {
    throw_damaged("a JPEG frame is out of bounds");
  }
  for (const Component& component : frame.components) {
    const std::size_t size = component.quantisers.size();
    if (size != 0 && size != 64 && size != 128) throw_damaged("a JPEG's quantisers are broken");
  }
  for (const Scan& scan : frame.scans) {
    if (!lies_within(frame, scan)) throw_damaged("a JPEG scan does not fit its frame");
  }
}

}  // namespace

int Frame::blocks_in_mcu() const {
  int blocks = 0;
  for (const Component& component : components) blocks += component.across * component.down;
  return blocks;
}

int Frame::unit_rows(const Scan& scan) const {
  return scan.components.size() == 1 ? components[scan.components[0].index].down : 1;
}

std::uint64_t Outline::size() const {
  if (frames.empty()) return end.size();
  const Scan& last = frames.back().scans.back();
  return last.offset + last.size + end.size();
}

std::uint64_t Outline::blocks() const {
  std::uint64_t count = 0;
  for (const Frame& frame : frames) count += frame.blocks_in_row() * frame.mcus_down;
  return count;
}

Bytes write_outline(const Outline& outline) {
  FieldWriter fields;
  transfer(fields, outline);
  return fields.take();
}

Outline read_outline(ByteView bytes) {
  FieldReader fields(bytes);
  Outline outline;
  transfer(fields, outline);
  fields.finish("a JPEG's outline");
  std::uint64_t position = 0;
  for (Frame& frame : outline.frames) {
    check_frame(frame);
    for (Scan& scan : frame.scans) {
      scan.offset = position + scan.lead.size();
      position = scan.offset + scan.size;
    }
  }
  if (outline.blocks() / kMostBlocksPerByte > outline.size())
    throw_damaged("a JPEG has more blocks than its size allows");
  return outline;
}

}  // namespace qcodec::jpeg
