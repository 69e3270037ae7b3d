#pragma once

// A PNG's IDAT chunks as pels and a recipe. See docs/format/png.md.

#include "container/reader.h"
#include "imageio/base/image_file.h"
#include "imageio/png/chunks.h"

namespace qcodec::png {

// Throws Uncodable if the pels are not gray, or the data is not sound.
ImportedPage import_image_data(const ByteSource& file, const Structure& png, const Limits& limits);

void restore(const Reader& qci, ByteSink& output, Workers& workers);

// Throws unless the .qci has one page, which fits the header.
Page decode_only_page(const Reader& qci, const Header& header, Workers& workers);

}  // namespace qcodec::png
