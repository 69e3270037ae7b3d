#pragma once

#include "codec/bytes.h"
#include "models/raster/raster.h"

namespace qcodec {

// A bilevel page as a JBIG2 stream of the kind that PDF embeds (ITU-T T.88, D.3): its information
// segment and one lossless generic region, with no file header. A set pel is black.
Bytes encode_jbig2(RasterView page);

}  // namespace qcodec
