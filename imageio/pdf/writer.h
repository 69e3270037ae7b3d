#pragma once

#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"
#include "imageio/convert/export.h"

namespace qcodec {

// Writes pages as a PDF, without loss and at their true size and orientation: bilevel ones as
// JBIG2, the others with Flate. Only a few pages are in memory at once. Returns notices of what had
// to be assumed, such as a resolution. Throws if PDF cannot hold a page's samples, naming a format
// that can.
std::vector<std::string> write_pdf(const PageSource& pages, PageRange range, ByteSink& output,
                                   Workers& workers);

}  // namespace qcodec
