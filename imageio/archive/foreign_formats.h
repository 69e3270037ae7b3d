#pragma once

#include "imageio/base/source_format.h"

namespace qcodec {

// Formats of this trade that are recognised only so that an error can say what a file is.
std::span<const SourceFormat> foreign_formats();

}  // namespace qcodec
