#pragma once

// From a colour page's planes as they were coded to its samples.

#include "container/page_header.h"
#include "container/workers.h"

namespace qcodec {

void undo_transform(const PageHeader& header, Page& page, VectorTarget target, Workers& workers);

}  // namespace qcodec
