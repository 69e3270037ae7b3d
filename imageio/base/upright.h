#pragma once

#include "container/page.h"

namespace qcodec {

// What `turn_upright` makes of it.
PageInfo upright(PageInfo info);

// Moves the pels as the page's orientation says, which is then 1.
void turn_upright(Page& page);

}  // namespace qcodec
