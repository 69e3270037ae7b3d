#include "container/repair/protection.h"

#include <algorithm>

namespace qcodec {

namespace {

constexpr std::uint64_t kDescriptionSize = 27;
constexpr std::uint64_t kDescriptionSectionSize = 3 + kDescriptionSize + kChecksumSize;
constexpr std::uint64_t kFramePayloadSize = kSectorSize - 4 - kChecksumSize;

constexpr std::uint64_t kMostRows = 256;  // One for each element of the field.
constexpr std::uint64_t kMostParityRows = kMostRows / 2;

// With several groups each has at least this many data rows, which keeps the parity in proportion.
constexpr std::uint64_t kFewestSharedRows = 64;

// A copy of the checksums adds a thousandth to the file.
constexpr std::uint64_t kMostChecksumCopies = 8;

// Padding, one sector of parity and its descriptions.
constexpr std::uint64_t kSmallestAllowance = 9 << 10;

std::uint64_t parity_per_frame(const Protection& protection) {
  return kFramePayloadSize - kDescriptionSize - kChecksumSize * protection.checksums_per_frame;
}

// The checksums of the data are cut into pieces, which the frames hold in turn.
std::uint64_t checksum_pieces(const Protection& protection) {
  return divide_up<std::uint64_t>(protection.data_sectors(), protection.checksums_per_frame);
}

std::uint64_t frames_end(const Protection& protection) {
  return frame_at(protection, protection.frame_count() - 1).section.end();
}

void set_parity_rows(Protection& protection, std::uint64_t rows) {
  protection.parity_rows = rows;
  const std::uint64_t pieces =
      protection.consecutive_sectors() / std::min(rows, kMostChecksumCopies);
  protection.checksums_per_frame = divide_up(protection.data_sectors(), pieces);
}

bool is_possible(const Protection& protection, std::uint64_t offset) {
  if (protection.index_end > offset || protection.index_size > protection.index_end ||
      protection.groups == 0 || protection.checksums_per_frame == 0 ||
      protection.parity_rows == 0 || protection.parity_rows > kMostParityRows) {
    return false;
  }
  const auto rows = divide_up<std::uint64_t>(protection.data_sectors(), protection.groups);
  return rows + protection.parity_rows <= kMostRows &&
         (protection.groups == 1 || rows >= kFewestSharedRows) &&
         checksum_pieces(protection) <= protection.frame_count();
}

}  // namespace

Protection Protection::choose(std::uint64_t index_end, std::uint32_t index_size, int percent) {
  Protection protection{.index_end = index_end,
                        .index_size = index_size,
                        .percent = static_cast<std::uint8_t>(percent)};
  protection.groups = divide_up(protection.data_sectors(), kMostRows * 100 / (100 + percent));
  const std::uint64_t data_rows = protection.data_rows();
  const std::uint64_t allowance = std::max(index_end * (percent + 1) / 100, kSmallestAllowance);
  std::uint64_t rows =
      std::min(divide_up<std::uint64_t>(data_rows * percent, 100), kMostRows - data_rows);
  for (set_parity_rows(protection, rows); rows > 1; set_parity_rows(protection, --rows)) {
    if (protection.file_size() - index_end <= allowance) break;
  }
  return protection;
}

std::uint64_t Protection::data_sectors() const {
  return divide_up(index_end + kDescriptionSectionSize, kSectorSize);
}

std::uint64_t Protection::frame_count() const {
  return divide_up(consecutive_sectors() * kSectorSize, parity_per_frame(*this));
}

std::uint64_t Protection::file_size() const {
  return frames_end(*this) + kDescriptionSectionSize + sizeof(std::uint32_t);
}

// A loss goes unnoticed only if it takes a data sector and also every copy of its checksum.
std::uint64_t Protection::scattered_sectors() const {
  return std::min<std::uint64_t>(parity_rows, frame_count() / checksum_pieces(*this));
}

Frame frame_at(const Protection& protection, std::uint64_t number) {
  Frame frame;
  // The last frame has the last piece, so that no run of losses takes a sector and all its copies.
  const std::uint64_t pieces = checksum_pieces(protection);
  const std::uint64_t piece = pieces - 1 - (protection.frame_count() - 1 - number) % pieces;
  frame.first_sector = piece * protection.checksums_per_frame;
  frame.parity_start = number * parity_per_frame(protection);
  frame.parity_size = std::min(parity_per_frame(protection),
                               protection.consecutive_sectors() * kSectorSize - frame.parity_start);

  const std::uint64_t offset = (protection.data_sectors() + number) * kSectorSize;
  const std::uint64_t checksums_size = kChecksumSize * protection.checksums_per_frame;
  const std::uint64_t payload_size = kDescriptionSize + checksums_size + frame.parity_size;
  frame.section = {SectionType::parity, offset,
                   offset + section_header(SectionType::parity, payload_size).size(), payload_size};
  frame.checksums_offset = frame.section.payload_offset + kDescriptionSize;
  frame.parity_offset = frame.checksums_offset + checksums_size;
  return frame;
}

std::uint64_t frame_holding(const Protection& protection, std::uint64_t position) {
  return position / parity_per_frame(protection);
}

Bytes write_description(const Protection& protection, std::uint64_t offset) {
  Bytes bytes;
  append_little_endian(bytes, offset);
  append_little_endian(bytes, protection.index_end);
  append_little_endian(bytes, protection.index_size);
  append_little_endian(bytes, protection.groups);
  bytes.push_back(protection.parity_rows);
  bytes.push_back(protection.checksums_per_frame);
  bytes.push_back(protection.percent);
  return bytes;
}

Bytes bytes_before_frames(const Protection& protection) {
  Bytes bytes =
      make_section(SectionType::parity, write_description(protection, protection.index_end));
  bytes.resize(protection.data_sectors() * kSectorSize - protection.index_end);
  return bytes;
}

Bytes bytes_after_frames(const Protection& protection) {
  Bytes bytes =
      make_section(SectionType::parity, write_description(protection, frames_end(protection)));
  append_little_endian<std::uint32_t>(bytes, bytes.size());
  return bytes;
}

std::optional<Protection> read_description(const ByteSource& file, std::uint64_t offset) {
  const std::optional<Section> section = section_at(file, offset);
  if (!section || section->type != SectionType::parity ||
      section->payload_size < kDescriptionSize || section->payload_size > kFramePayloadSize ||
      !is_intact(file, *section)) {
    return std::nullopt;
  }
  const Bytes bytes = file.read(section->payload_offset, kDescriptionSize);
  const std::uint8_t* next = bytes.data();
  const auto take = [&next]<typename T>(T& field) {
    field = load_little_endian<T>(next);
    next += sizeof field;
  };
  std::uint64_t own_offset = 0;  // Differs in a .qci that is stored inside this one.
  Protection protection;
  take(own_offset);
  take(protection.index_end);
  take(protection.index_size);
  take(protection.groups);
  take(protection.parity_rows);
  take(protection.checksums_per_frame);
  take(protection.percent);
  if (own_offset != offset || !is_possible(protection, offset)) return std::nullopt;
  return protection;
}

}  // namespace qcodec
