// docs/format/deflate.md: the stream.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

Bytes write_zlib_stream(View data, View corrections);

}  // namespace reference
