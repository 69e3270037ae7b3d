#pragma once

// Reads a page that is made of strips, and finds how to write them again.

#include <vector>

#include "imageio/base/image_file.h"
#include "imageio/streams/grid.h"

namespace qcodec {

struct SourcePage {
  PageInfo info;
  StripLayout layout{};
  std::vector<Extent> strips{};  // As many as the grid has. Offset 0 stands for zeros.
};

// For conversion: it replays nothing. Throws Uncodable if no row is sound.
Page read_strips(const ByteSource& file, const SourcePage& source, const Limits& limits);

// Also throws Unreplayable if our encoder misses most of the bytes.
ImportedPage import_strips(const ByteSource& file, const SourcePage& source, const Limits& limits,
                           ImportOptions options);

}  // namespace qcodec
