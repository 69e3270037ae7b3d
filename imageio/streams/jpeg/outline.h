#pragma once

// All of a JPEG that its markers tell: the bytes between the scans, and how each scan is coded. The
// terms are those of ITU-T T.81. See docs/format/jpeg.md.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/jpeg/model.h"

namespace qcodec::jpeg {

inline constexpr int kMaxComponents = 4;
inline constexpr int kMaxSampling = 4;
inline constexpr int kMaxBlocksInMcu = 24;  // T.81 allows 10.
inline constexpr int kMaxMcusAcross = 8192;
inline constexpr int kMaxMcusDown = 1 << 16;
inline constexpr std::uint64_t kMaxSlabBlocks = 1 << 18;
inline constexpr std::size_t kMaxScansInFrame = 4096;
inline constexpr std::size_t kMaxFrames = 4096;
inline constexpr int kMaxShift = 10;

// A block takes a bit at least. Twice that leaves room for those that only pad an MCU.
inline constexpr std::uint64_t kMostBlocksPerByte = 16;

struct Component {
  int across = 1;  // Blocks in an MCU.
  int down = 1;
  Bytes quantisers;  // As DQT has them: 64 bytes, or 128. Empty if the JPEG names none.

  bool operator==(const Component&) const = default;
};

// All but the first are progressive. A refinement adds one bit to each coefficient.
enum class ScanKind : std::uint8_t { sequential, first_dc, refine_dc, first_ac, refine_ac };

struct ScanComponent {
  int index = 0;   // In the frame.
  Bytes dc_table;  // As DHT has it: 16 counts, then the symbols. Empty if the scan needs none.
  Bytes ac_table;
};

// A scan is a grid of units: MCUs if it has several components, and otherwise blocks.
struct Scan {
  Bytes lead;                // The bytes between the code before it and its own.
  std::uint64_t offset = 0;  // Of its code. It follows from the leads and sizes.
  std::uint64_t size = 0;

  int first_row = 0;  // Of the frame's MCUs. Above 0 for the later strips of a TIFF.
  int units_across = 0;
  int units_down = 0;
  int interval = 0;  // Units between restarts, or 0.

  ScanKind kind = ScanKind::sequential;
  int band_first = 1;  // Ss and Se, for AC coefficients.
  int band_last = 63;
  int shift = 0;  // Al.
  std::vector<ScanComponent> components;

  std::uint32_t units() const { return static_cast<std::uint32_t>(units_across) * units_down; }
  bool uses_dc_tables() const { return kind <= ScanKind::first_dc; }
  bool uses_ac_tables() const { return kind == ScanKind::sequential || has_runs(); }
  bool has_runs() const { return kind >= ScanKind::first_ac; }
};

// One image's coefficients, which are cut into slabs.
struct Frame {
  int mcus_across = 0;
  int mcus_down = 0;
  int slab_rows = 0;  // Of MCUs.
  std::vector<Component> components;
  std::vector<Scan> scans;

  int blocks_in_mcu() const;
  std::uint64_t blocks_in_row() const { return std::uint64_t{1} * mcus_across * blocks_in_mcu(); }

  // How many rows of the scan's units make a row of MCUs.
  int unit_rows(const Scan& scan) const;
};

struct Outline {
  Model model = Model::fast;  // A file has it in the stream's header.
  std::vector<Frame> frames;  // A thumbnail is one too.
  Bytes end;                  // After the last scan's code.

  std::uint64_t size() const;
  std::uint64_t blocks() const;
};

Bytes write_outline(const Outline& outline);

// Throws unless every scan lies within its frame.
Outline read_outline(ByteView bytes);

}  // namespace qcodec::jpeg
