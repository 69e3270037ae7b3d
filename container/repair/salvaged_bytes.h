#pragma once

// What is left of the bytes that a .qci holds besides pels. Lost bytes read as zeros.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "container/repair/section_scanner.h"

namespace qcodec {

struct LostBytes {
  std::uint64_t first = 0;
  std::uint64_t count = 0;
  bool unverified = false;  // They are there, and only some are wrong.

  bool operator==(const LostBytes&) const = default;
};

// Joins it to the last where they touch and are alike.
void add_loss(std::vector<LostBytes>& lost, const LostBytes& loss);

struct SalvagedBytes {
  std::unique_ptr<ByteSource> bytes;
  std::vector<LostBytes> lost;
};

// `lost_sectors` are those of the file that are known to be wrong, if any are.
SalvagedBytes salvage_stored(const ByteSource& file, const FoundSection& stored,
                             std::span<const std::uint64_t> lost_sectors);

// What the index says of the rest.
struct RestExtent {
  std::uint64_t start = kFirstSectionOffset;  // Of its pieces in the file.
  std::uint64_t end = 0;
  std::uint64_t size = 0;  // Unpacked.
};

// From the pieces that were found, in order. Without the index, the rest ends at the first gap.
SalvagedBytes salvage_rest(const ByteSource& file, std::span<const FoundSection> pieces,
                           const std::optional<RestExtent>& extent);

// As much of a section's payload as lies within the file, unchecked.
Bytes read_unchecked(const ByteSource& file, const Section& section, std::uint64_t most);

}  // namespace qcodec
