#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "container/repair/patched_file.h"
#include "container/repair/protection.h"

namespace qcodec {

// From the last frame that is intact, if any is.
std::optional<Protection> find_protection(const ByteSource& file);

struct RebuiltSectors {
  std::uint64_t count = 0;
  std::vector<std::uint64_t> lost;  // The data sectors that are still wrong, in order.
};

// Finds the data sectors that fail their checksums, and replaces those that the parity can give.
RebuiltSectors rebuild_sectors(PatchedFile& file, const Protection& protection);

}  // namespace qcodec
