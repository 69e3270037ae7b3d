#pragma once

#include <vector>

#include "container/reader.h"
#include "imageio/restore/ranges.h"

namespace qcodec {

// One for each bundle. The reader must outlive them.
std::vector<Part> bundle_parts(const Reader& qci);

}  // namespace qcodec
