#pragma once

#include <vector>

#include "codec/bytes.h"
#include "models/raster/raster.h"

namespace qcodec {

// With JBIG-KIT, set up as `pbmtojbg -q` does.
Bytes encode_jbig(RasterView page);
Raster decode_jbig(ByteView file);

// The eight CCITT test charts, from Debian's jbigkit-testdata. A set bit is black.
std::vector<Raster> load_ccitt_charts();

}  // namespace qcodec
