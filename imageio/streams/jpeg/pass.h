#pragma once

// All that is needed, besides the coefficients, to write a stretch of a scan exactly as its encoder
// did: where it takes up, and every oddity. See docs/format/jpeg.md.

#include <array>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "imageio/streams/jpeg/slabs.h"

namespace qcodec::jpeg {

inline constexpr std::uint8_t kFirstRestart = 0xD0;
inline constexpr std::uint32_t kLongestRun = 0x7FFF;

constexpr bool is_restart(std::uint8_t marker) { return (marker & ~7) == kFirstRestart; }

// A place where the code stops and starts afresh: a restart, a damaged part, or the scan's end.
struct Joint {
  static constexpr std::uint8_t kOnes = 0x7F;

  std::uint32_t unit = 0;        // It comes before this one.
  std::uint8_t padding = kOnes;  // Its lowest bits fill the byte.
  Bytes bytes;                   // These follow: a marker, and whatever else is not code.
  std::uint32_t skipped = 0;     // Units that have no code.

  // Becomes the joint that a restart interval later is taken for granted.
  void advance(int interval) {
    unit += skipped + interval;
    skipped = 0;
    if (!bytes.empty() && is_restart(bytes.back()))
      bytes.back() = kFirstRestart + (bytes.back() + 1) % 8;
  }

  bool operator==(const Joint&) const = default;
};

// From one block on, up to `most` runs of sixteen zeros are written after a block's last value.
struct NeedlessZeros {
  static constexpr int kAll = 3;

  std::uint32_t block = 0;  // Counted in the order of the code.
  int most = 0;
};

// Blocks of a progressive scan that one code ends.
struct Run {
  std::uint32_t block = 0;
  std::uint32_t length = 0;
};

struct ScanPass {
  // What the stretch before it left.
  std::uint64_t offset = 0;      // Of its first byte, in the scan's code.
  std::uint8_t begun = 1;        // The bits that are in that byte already, beneath a 1.
  std::array<int, 4> last_dc{};  // For each of the scan's components.
  std::uint32_t blocks_left_of_run = 0;

  std::vector<Joint> joints;  // But for those that follow from the one before.
  std::vector<NeedlessZeros> needless_zeros;
  std::uint32_t longest_run = 1;
  std::vector<Run> odd_runs;  // Those that differ from `usual_run`.
};

// The run that libjpeg would start at `block`, were it limited to `longest`.
std::uint32_t usual_run(const Stretch& stretch, const BlockPlane& plane, std::uint32_t block,
                        std::uint32_t longest);

// One for each stretch.
Bytes write_passes(const std::vector<ScanPass>& passes, const std::vector<Stretch>& stretches);
std::vector<ScanPass> read_passes(ByteView bytes, const std::vector<Stretch>& stretches);

}  // namespace qcodec::jpeg
