// docs/format/png.md
#pragma once

#include "tools/reference/container/stripes.h"

namespace reference {

Bytes restore_png(const Page& page, const Images& images, View rest);

}  // namespace reference
