#pragma once

#include "container/byte_stream.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"
#include "imageio/convert/export.h"

namespace qcodec::tiff {

// Writes a new file, bilevel pages as G4 and others as LZW. A TIFF's pages that have no
// planes are copied. It is a BigTIFF only if they were in one, or if it outgrows `classic_limit`.
void write(const PageSource& pages, PageRange range, ByteStore& output, Workers& workers,
           std::uint64_t classic_limit = UINT32_MAX);

}  // namespace qcodec::tiff
