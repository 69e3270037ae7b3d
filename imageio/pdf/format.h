#pragma once

#include "container/packed_bytes.h"
#include "imageio/base/source_format.h"

namespace qcodec::pdf {

// As a source, its pages are the bilevel and gray images that it holds. See docs/pdf.md.
extern const SourceFormat kFormat;

// The rest holds inflated streams, and at a lower level would lose to the Deflate that they had.
inline constexpr Packing kPacking = {.zstd_level = 9};

// Where "%PDF-" stands, if at all. Readers put up with white space or a byte order mark before it.
std::size_t header_offset(ByteView start);

}  // namespace qcodec::pdf
