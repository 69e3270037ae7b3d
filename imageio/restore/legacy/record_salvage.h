#pragma once

// The records of format 2 do not say where they belong. So they are placed forwards from the PDF's
// start and backwards from its end, each way as far as the damage.

#include <vector>

#include "container/repair/salvage.h"
#include "imageio/base/extent.h"
#include "imageio/restore/salvage/patchwork.h"

namespace qcodec::legacy {

// For a file that has lost its index.
bool has_records(const Salvager& salvager);

// `scans` are the extents of the pages whose recipes survive.
void place_records(const Salvager& salvager, const std::vector<Extent>& scans, Patchwork& source);

}  // namespace qcodec::legacy
