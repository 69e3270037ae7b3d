#pragma once

#include "imageio/base/conversion.h"

namespace qcodec::png {

void write(Conversion& pages, ByteStore& output);

}  // namespace qcodec::png
