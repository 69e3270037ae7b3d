#pragma once

// A bilevel page as the bare code string that the Q-Coder paper counts: no header, no stripes, and
// 4 spacer bits. A set bit is black.

#include "codec/bytes.h"
#include "codec/coder_id.h"
#include "models/raster/raster.h"

namespace qcodec {

Bytes encode_raw(RasterView page, CoderId coder);
Raster decode_raw(ByteView code, int width, int height, CoderId coder);

}  // namespace qcodec
