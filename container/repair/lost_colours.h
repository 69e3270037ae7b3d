#pragma once

// A row that has lost a predicted colour can still be read, as the prediction stands in for it.

#include <span>

#include "container/page_header.h"
#include "container/repair/row_state.h"
#include "container/workers.h"

namespace qcodec {

// Takes a page's colour planes as they were coded, with the state of each one's rows, and leaves
// its samples. Returns the states of the rows as a whole. Those that are lost are white.
RowStates combine_colours(const PageHeader& header, std::span<const RowStates> planes, Page& page,
                          VectorTarget target, Workers& workers);

}  // namespace qcodec
