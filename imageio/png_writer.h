#pragma once

#include "container/byte_stream.h"
#include "container/page.h"

namespace qcodec::png {

// Writes the source again: the chunks that were kept in `rest`, and new image data in their midst.
void restore(const Page& page, ByteView recipe, const ByteSource& rest, ByteSink& sink);

// Writes a new file. The page must be unsigned, and either min-is-black or else indexed with at
// most 8 bits and no alpha.
void write(Page page, ByteSink& sink);

}  // namespace qcodec::png
