#pragma once

#include "imageio/tiff/page.h"

namespace qcodec::tiff {

// Reads a page that our decoders do not. libtiff's warnings become the page's notices, and its
// refusal an Uncodable.
Page read_through_libtiff(const ByteSource& file, std::uint64_t directory, const PageEntry& page,
                          const Limits& limits);

}  // namespace qcodec::tiff
