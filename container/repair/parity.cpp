#include "container/repair/parity.h"

#include <string>
#include <vector>

#include "container/checksum.h"
#include "container/index.h"
#include "container/repair/reed_solomon.h"

namespace qcodec {

namespace {

// Groups that are coded together, so that reads are long and memory stays at 4 MiB.
constexpr std::uint64_t kGroupsAtOnce = 4;

// All of a frame's payload but its parity.
Bytes frame_head(const Protection& protection, const Frame& frame,
                 const std::vector<std::uint32_t>& checksums) {
  Bytes head = write_description(protection, frame.section.offset);
  for (std::uint64_t i = 0; i < protection.checksums_per_frame; ++i) {
    const std::uint64_t sector = frame.first_sector + i;
    append_little_endian<std::uint32_t>(head, sector < checksums.size() ? checksums[sector] : 0);
  }
  return head;
}

std::vector<std::uint32_t> sector_checksums(const ByteSource& file, const Protection& protection) {
  std::vector<std::uint32_t> checksums;
  file.stream(0, protection.data_sectors() * kSectorSize, [&](ByteView piece) {
    for (; !piece.empty(); piece = piece.subspan(kSectorSize)) {
      checksums.push_back(checksum(piece.first(kSectorSize)));
    }
  });
  return checksums;
}

// Puts the parity's bytes in their places in the frames, and returns the data's checksums.
std::vector<std::uint32_t> write_parity_bytes(ByteStore& file, const Protection& protection) {
  std::vector<std::uint32_t> checksums(protection.data_sectors());
  const ReedSolomon code(protection.data_rows(), protection.parity_rows);
  const std::uint64_t row_size = protection.groups * kSectorSize;
  const std::uint64_t zeros = protection.leading_zeros() * kSectorSize;
  const std::uint64_t width = std::min(row_size, kGroupsAtOnce * kSectorSize);
  ByteRows data(protection.data_rows(), width);
  ByteRows parity(protection.parity_rows, width);
  for (std::uint64_t column = 0; column < row_size; column += width) {
    const std::uint64_t used = std::min(width, row_size - column);
    for (int row = 0; row < protection.data_rows(); ++row) {
      const std::uint64_t start = row * row_size + column;
      const std::uint64_t blank = std::min(used, zeros - std::min(zeros, start));
      std::ranges::fill(data.row(row).first(blank), 0);
      if (blank < used)
        file.read(start + blank - zeros, data.row(row).subspan(blank, used - blank));
      for (std::uint64_t at = blank; at < used; at += kSectorSize) {
        checksums[(start + at - zeros) / kSectorSize] =
            checksum(data.row(row).subspan(at, kSectorSize));
      }
    }
    code.encode(data, parity);
    for (int row = 0; row < protection.parity_rows; ++row) {
      for_each_frame_share(protection, row * row_size + column, parity.row(row).first(used),
                           [&](std::uint64_t /*frame*/, std::uint64_t offset, ByteView bytes) {
                             file.write_at(offset, bytes);
                           });
    }
  }
  return checksums;
}

void expect_bytes(const ByteSource& file, std::uint64_t offset, ByteView expected) {
  if (!std::ranges::equal(file.read(offset, expected.size()), expected)) {
    throw_damaged("the parity at byte " + std::to_string(offset) + " does not match the file");
  }
}

Protection protection_for(const ByteSource& file, int percent) {
  const Section index = locate_index(file).section;
  return Protection::choose(index.end(), index.end() - index.offset, percent);
}

}  // namespace

void add_parity(ByteStore& file, int percent) { add_parity(file, protection_for(file, percent)); }

void copy_with_parity(const ByteSource& file, ByteStore& output, int percent) {
  const Protection protection = protection_for(file, percent);
  file.copy(0, protection.index_end, output);
  add_parity(output, protection);
}

void add_parity(ByteStore& file, const Protection& protection) {
  const std::uint8_t version = file.read(kSignature.size(), 1)[0];
  file.write_at(kSignature.size(), Bytes{std::max(version, version_byte(kProtectedVersion))});
  const Bytes before = bytes_before_frames(protection);
  // The four bytes that give the index's size, if they are there.
  const std::size_t replaced = file.size() - protection.index_end;
  file.write_at(protection.index_end, ByteView(before).first(replaced));
  file.write(ByteView(before).subspan(replaced));

  // The parity is made a few columns at a time, so each frame is complete only at the end.
  const Bytes zeros(kSectorSize);
  for (std::uint64_t number = 0; number < protection.frame_count(); ++number) {
    const Section section = frame_at(protection, number).section;
    file.write(ByteView(zeros).first(section.end() - section.offset));
  }
  const std::vector<std::uint32_t> checksums = write_parity_bytes(file, protection);
  for (std::uint64_t number = 0; number < protection.frame_count(); ++number) {
    const Frame frame = frame_at(protection, number);
    file.write_at(frame.section.offset,
                  make_section(SectionType::parity, frame_head(protection, frame, checksums),
                               file.read(frame.parity_offset, frame.parity_size)));
  }
  file.write(bytes_after_frames(protection));
}

void check_parity(const ByteSource& file, const Protection& protection) {
  expect_bytes(file, protection.index_end, bytes_before_frames(protection));
  const std::vector<std::uint32_t> checksums = sector_checksums(file, protection);
  for (std::uint64_t number = 0; number < protection.frame_count(); ++number) {
    const Frame frame = frame_at(protection, number);
    check_section(file, frame.section);
    expect_bytes(file, frame.section.payload_offset, frame_head(protection, frame, checksums));
  }
  const Bytes after = bytes_after_frames(protection);
  expect_bytes(file, protection.file_size() - after.size(), after);
}

}  // namespace qcodec
