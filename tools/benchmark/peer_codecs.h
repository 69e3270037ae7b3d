#pragma once

#include "codec/bytes.h"
#include "models/raster/raster.h"

namespace qcodec {

// libtiff, one strip.
Bytes encode_g4(RasterView page);
void decode_g4(ByteView file, RasterSpan page);

// libpng, at its default settings.
Bytes encode_png(RasterView page);
void decode_png(ByteView file, RasterSpan page);

// CharLS.
Bytes encode_jpegls(RasterView page);
void decode_jpegls(ByteView file, RasterSpan page);

// libjxl, given whole bytes: version 0.7 loses bits at depths from 9 to 15. With three channels, a
// row has each pel's samples side by side.
Bytes encode_jxl(RasterView page, int channels, int effort);
void decode_jxl(ByteView file, int channels, RasterSpan page);

}  // namespace qcodec
