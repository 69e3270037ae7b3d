#pragma once

#include "imageio/base/source_format.h"

namespace qcodec::pnm {

extern const SourceFormat kFormat;

}  // namespace qcodec::pnm
