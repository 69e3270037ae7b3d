#pragma once

#include "imageio/base/source_format.h"

namespace qcodec::tiff {

extern const SourceFormat kFormat;

// Writes a new file, bilevel pages as G4 and others as LZW. A TIFF's colour and
// foreign pages are copied. It is a BigTIFF only if they were in one, or if it outgrows
// `classic_limit`.
void write(Conversion& pages, ByteStore& output, std::uint64_t classic_limit = UINT32_MAX);

}  // namespace qcodec::tiff
