#pragma once

#include <optional>

#include "imageio/opencv/headers.h"
#include "imageio/streams/import_strips.h"

namespace qcodec::opencv {

Header bmp_header(const ByteSource& file);

// The raster of a BMP that is neither compressed nor of 16 bits a pel, with blue in red's place.
// Nothing for other kinds.
std::optional<SourcePage> find_plain_bmp(const ByteSource& file);

}  // namespace qcodec::opencv
