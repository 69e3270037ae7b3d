#pragma once

// A bundle is a section of records that are packed together, each with its place in the source. It
// needs no other section, so damage to one costs no more than its own. See docs/format/pdf.md.

#include <cstdint>
#include <vector>

#include "container/packed_bytes.h"
#include "container/section.h"
#include "imageio/base/extent.h"
#include "imageio/streams/filters/record.h"

namespace qcodec {

// No byte of a source lies within the spans of more bundles, which bounds what restoring holds.
inline constexpr std::size_t kMostInterleavedBundles = 4;

struct PlacedRecord {
  Extent extent;  // What it gives of the source.
  Bytes record;
};

// The section. The records ascend, and give at most kMaxRecord bytes in all.
Bytes make_bundle(const std::vector<PlacedRecord>& records, const Packing& packing);

// From the start of its first record to the end of its last. The section's checksum is not checked.
Extent span_of_bundle(const ByteSource& file, const Section& section);

std::vector<PlacedRecord> read_bundle(ByteView payload);

// The records that come before the damage. Some may be wrong.
std::vector<PlacedRecord> read_damaged_bundle(ByteView payload);

}  // namespace qcodec
