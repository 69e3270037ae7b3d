#pragma once

// The pages that a .qci holds as its source's bytes, where no browser reads the source's format.

#include <cstddef>
#include <functional>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "tools/viewer/decoder/picture.h"

namespace qcodec::viewer {

// Throws Uncodable if only the program can read the page.
using CarriedPage = std::function<Picture()>;

// Those of a TIFF or PNM file, which must outlive them. Any other file has none.
std::vector<CarriedPage> find_pages(const ByteSource& source, const Limits& limits);

}  // namespace qcodec::viewer
