// docs/format/deflate.md: building code lengths from counts.
#pragma once

#include "tools/reference/deflate/symbols.h"

namespace reference::deflate {

PerSymbol build_with_heap(std::span<const Int> counts, Int limit);
PerSymbol build_with_queues(std::span<const Int> counts, Int limit);

}  // namespace reference::deflate
