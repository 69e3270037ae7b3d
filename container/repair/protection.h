#pragma once

// Where the parity of a protected .qci lies, and what it guarantees. After the index come:
//
//   description | zeros to the end of the sector | frames | description | its size
//
// All the sectors before the frames are data. They are dealt in turn to the groups, each of which
// is one Reed-Solomon code. A frame is a section that fills one sector, and holds the description
// again, the checksums of some data sectors, and the next bytes of parity.

#include <cstdint>
#include <optional>

#include "container/byte_stream.h"
#include "container/format_version.h"
#include "container/section.h"

namespace qcodec {

inline constexpr std::uint64_t kSectorSize = 4096;
inline constexpr FormatVersion kProtectedVersion = FormatVersion::release2;  // It brought parity.
inline constexpr int kMostProtection = 100;                                  // Per cent.

struct Protection {
  std::uint64_t index_end = 0;
  std::uint32_t index_size = 0;
  std::uint32_t groups = 1;
  std::uint8_t parity_rows = 1;          // Sectors of parity for each group, 1 to 128.
  std::uint8_t checksums_per_frame = 1;  // At least 1.
  std::uint8_t percent = 1;              // What was asked for.

  bool operator==(const Protection&) const = default;

  // For 1 to 100 per cent: the most parity that adds `percent` and one more per cent, or 9 KiB, but
  // at least one sector.
  static Protection choose(std::uint64_t index_end, std::uint32_t index_size, int percent);

  std::uint64_t data_sectors() const;
  int data_rows() const { return divide_up<std::uint64_t>(data_sectors(), groups); }
  std::uint64_t frame_count() const;
  std::uint64_t file_size() const;

  // The first row starts with this many imaginary sectors of zeros, so that the last row is full
  // and the parity goes on with the first group.
  std::uint64_t leading_zeros() const {
    return std::uint64_t{groups} * data_rows() - data_sectors();
  }

  // What may be lost: so many sectors wherever they lie, or so many in a row.
  std::uint64_t scattered_sectors() const;
  std::uint64_t consecutive_sectors() const { return std::uint64_t{parity_rows} * groups; }
};

struct Frame {
  Section section;
  std::uint64_t first_sector = 0;  // Of those whose checksums it holds. Some may lie past the data.
  std::uint64_t checksums_offset = 0;
  std::uint64_t parity_offset = 0;  // In the file.
  std::uint64_t parity_start = 0;   // Among the parity's bytes.
  std::uint64_t parity_size = 0;
};

Frame frame_at(const Protection& protection, std::uint64_t number);

// The number of the frame that holds this byte of the parity.
std::uint64_t frame_holding(const Protection& protection, std::uint64_t position);

// What every section of parity starts with. `offset` is the section's own.
Bytes write_description(const Protection& protection, std::uint64_t offset);

// The bytes between the index and the frames, and those after the frames.
Bytes bytes_before_frames(const Protection& protection);
Bytes bytes_after_frames(const Protection& protection);

// From the section at `offset`, if that is an intact one of this file's parity.
std::optional<Protection> read_description(const ByteSource& file, std::uint64_t offset);

}  // namespace qcodec
