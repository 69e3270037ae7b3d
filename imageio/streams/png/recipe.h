#pragma once

#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "container/reader.h"

namespace qcodec::png {

// IDAT chunks in a row that have one size.
struct ChunkRun {
  std::uint32_t size = 0;
  std::uint64_t count = 0;
};

// All that it takes, besides the pels, to write a PNG's IDAT chunks again.
struct Recipe {
  std::uint64_t offset = 0;  // Of the first chunk.
  std::vector<ChunkRun> chunks;
  Bytes filters;
  Bytes padding;  // The spare bits of each row that has any, without the zeros at the end.
  Bytes surplus;  // Data after the last row.
  Bytes corrections;
  Bytes trailer;  // What the chunks hold after the zlib stream.
};

Bytes write_recipe(const Recipe& recipe);
Recipe read_recipe(ByteView bytes);

// Where the image data was taken out of the rest. The end of the rest, if it was not.
std::uint64_t data_offset(const Reader& qci);

}  // namespace qcodec::png
