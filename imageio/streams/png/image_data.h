#pragma once

// A PNG's IDAT chunks as pels and a recipe. See docs/format/png.md.

#include "imageio/base/image_file.h"
#include "imageio/streams/png/chunks.h"
#include "imageio/streams/png/recipe.h"

namespace qcodec::png {

// Throws Uncodable if the pels are not gray, or the data is not sound.
ImportedPage import_image_data(const ByteSource& file, const Structure& png, const Limits& limits);

// Where the chunks lie. Throws unless that is within the source.
Extent extent_of(const Recipe& recipe, std::uint64_t source_size, const Limits& limits);

// Throws unless the page fits the header.
void check_page(const Page& page, const Header& header, const Limits& limits);

// What the chunks hold.
Bytes replay_stream(Page page, const Header& header, const Recipe& recipe, const Limits& limits);

void cut_into_chunks(ByteView stream, const std::vector<ChunkRun>& chunks, ByteSink& output);

}  // namespace qcodec::png
