#pragma once

#include "imageio/base/conversion.h"
#include "imageio/png/chunks.h"

namespace qcodec::png {

// The IDAT chunks for a page.
void write_data(const Page& page, const Header& header, ByteSink& sink);

void write(Conversion& pages, ByteStore& output);

}  // namespace qcodec::png
