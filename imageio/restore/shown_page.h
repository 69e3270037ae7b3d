#pragma once

#include "container/reader.h"

namespace qcodec {

// Gives a decoded page what its source says of it beyond the samples.
void finish_shown_page(const Reader& qci, Page& page);

}  // namespace qcodec
