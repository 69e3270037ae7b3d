#pragma once

#include "container/byte_stream.h"
#include "container/page.h"

namespace qcodec {

// Writes the page's first plane as Netpbm would: PBM if it is bilevel and min-is-white, else PGM.
void write_pnm(const Page& page, ByteSink& sink);

}  // namespace qcodec
