#pragma once

#include "imageio/streams/png/chunks.h"

namespace qcodec::png {

// New IDAT chunks for a page.
void write_data(const Page& page, const Header& header, ByteSink& sink);

}  // namespace qcodec::png
