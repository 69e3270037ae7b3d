#pragma once

// Pages under JPEG compression: that of TIFF Technical Note 2, and the old style of TIFF 6.

#include <memory>
#include <vector>

#include "imageio/base/source_stream.h"
#include "imageio/jpeg/picture.h"
#include "imageio/tiff/page.h"

namespace qcodec::tiff {

bool is_jpeg(const Directory& directory);

// `number` is the page's.
std::vector<SourceStream> jpeg_streams(const ByteSource& file, const Directory& directory,
                                       const PageEntry& page, std::size_t number,
                                       const Limits& limits);

// The page as one JPEG with the same coefficients. Null if it cannot be one.
std::unique_ptr<jpeg::PlainJpeg> as_one_jpeg(const ByteSource& file, const Directory& directory,
                                             const PageEntry& page, const Limits& limits);

}  // namespace qcodec::tiff
