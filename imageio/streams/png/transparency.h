#pragma once

#include "container/page.h"
#include "imageio/streams/png/chunks.h"

namespace qcodec::png {

// Turns what the tRNS chunk of `file` says, if it has one, into an alpha plane of its page. The
// file may lack its image data, and `data_offset` then tells where that was: a later tRNS is void.
void add_transparency(const ByteSource& file, Page& page, std::uint64_t data_offset = UINT64_MAX);

}  // namespace qcodec::png
