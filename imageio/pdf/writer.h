#pragma once

#include "container/byte_stream.h"
#include "imageio/base/conversion.h"

namespace qcodec::pdf {

// Pages are written without loss and at their true size and orientation: bilevel ones as JBIG2,
// the others with Flate.
void write(Conversion& pages, ByteStore& output);

}  // namespace qcodec::pdf
