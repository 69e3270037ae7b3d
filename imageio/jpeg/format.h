#pragma once

#include "imageio/base/source_format.h"

namespace qcodec::jpeg {

extern const SourceFormat kFormat;

}  // namespace qcodec::jpeg
