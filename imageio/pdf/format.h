#pragma once

#include "container/packed_bytes.h"
#include "imageio/base/source_format.h"

namespace qcodec::pdf {

// As a source, its pages are the scans that it holds. See docs/pdf.md.
extern const SourceFormat kFormat;

// The rest holds inflated streams, and at a lower level would lose to the Deflate that they had.
inline constexpr Packing kPacking = {.zstd_level = 9};

}  // namespace qcodec::pdf
