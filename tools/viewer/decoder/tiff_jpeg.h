#pragma once

// A TIFF's JPEG strips lack the tables that they share. This makes each a JPEG that stands alone.

#include "imageio/tiff/page.h"
#include "tools/viewer/decoder/picture.h"

namespace qcodec::viewer {

bool has_jpeg(const tiff::Directory& directory);

// Throws Uncodable for the kinds that a browser would show wrongly.
Picture jpeg_picture(const ByteSource& file, const tiff::Directory& directory,
                     const tiff::PageEntry& page, const Limits& limits);

}  // namespace qcodec::viewer
