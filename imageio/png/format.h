#pragma once

#include "imageio/base/source_format.h"

namespace qcodec::png {

extern const SourceFormat kFormat;

}  // namespace qcodec::png
