#pragma once

// BMP, JPEG 2000 and WebP. OpenCV reads and writes their pels, and nothing else of them; only a
// plain BMP is read, and so restored, without it.

#include "imageio/base/source_format.h"

namespace qcodec::opencv {

extern const SourceFormat kBmp, kJpeg2000, kWebp;

}  // namespace qcodec::opencv
