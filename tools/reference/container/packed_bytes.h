// docs/format/container.md: packed bytes.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

// Takes packed bytes that count at most `most`.
Bytes unpack(View packed, Int most);

}  // namespace reference
