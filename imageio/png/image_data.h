#pragma once

// A PNG's IDAT chunks as pels and a recipe. See docs/format/png.md.

#include "container/reader.h"
#include "imageio/base/image_file.h"
#include "imageio/png/chunks.h"

namespace qcodec::png {

// Throws Uncodable if the pels are not gray, or the data is not sound.
ImportedPage import_image_data(const ByteSource& file, const Structure& png, const Limits& limits);

void restore(const Reader& qci, ByteSink& output, Workers& workers);

// Where the image data was taken out of the rest. The end of the rest, if it was not.
std::uint64_t data_offset(const Reader& qci);

// Throws unless the .qci has one page, which fits the header.
Page decode_only_page(const Reader& qci, const Header& header, Workers& workers);

}  // namespace qcodec::png
