#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "container/byte_stream.h"
#include "container/format_version.h"
#include "container/options.h"
#include "container/repair/protection.h"
#include "container/source_info.h"

namespace qcodec {

// The last section of a .qci, but for any parity. Without that, four bytes then give its size.
struct Index {
  SourceInfo source;
  std::vector<std::uint64_t> page_sizes;  // Of each page's sections together.
  std::uint64_t tail_size = 0;            // Of the sections between the last page and the index.
  std::uint64_t rest_size = 0;            // Of the rest of the source, unpacked.
  // Again, as no checksum covers the byte after the signature.
  FormatVersion version = FormatVersion::release1;
  std::optional<QciKind> kind;  // Earlier files do not say.
};

// The section and those four bytes.
Bytes write_index(const Index& index);

struct IndexPlace {
  Section section;
  std::optional<Protection> protection;
};

// From the file's end. Throws if that is damaged.
IndexPlace locate_index(const ByteSource& file);

// From the section's payload.
Index parse_index(ByteView payload, const Limits& limits);

// Throws unless the index is intact and accounts for every byte before it.
Index read_index(const ByteSource& file, const Section& section, const Limits& limits);

}  // namespace qcodec
