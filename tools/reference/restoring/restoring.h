// docs/format/restoring.md: sources, and the same file.
#pragma once

#include "tools/reference/container/container.h"

namespace reference {

// The source, byte for byte, checked against its size and hash.
Bytes restore(const Container& container);

}  // namespace reference
