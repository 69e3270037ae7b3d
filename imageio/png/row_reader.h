#pragma once

#include <functional>

#include "imageio/streams/png/chunks.h"

namespace qcodec::png {

// Reads a PNG through libpng, and gives `take` each row as the file has it: unfiltered, but neither
// converted nor de-interlaced. Throws if pels are damaged or missing.
void read_rows(const ByteSource& file, const Structure& png,
               const std::function<void(const std::uint8_t* row, RowPlace)>& take);

}  // namespace qcodec::png
