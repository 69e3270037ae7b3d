#pragma once

#include "imageio/base/source_format.h"

namespace qcodec::pdf {

// Pages are written without loss and at their true size and orientation: bilevel ones as JBIG2,
// the others with Flate.
extern const SourceFormat kFormat;

}  // namespace qcodec::pdf
