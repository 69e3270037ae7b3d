#pragma once

#include <optional>

#include "models/bilevel_mix/padded_page.h"
#include "models/bilevel_mix/screen.h"

namespace qcodec::bilevel_mix {

// Nothing, if the page has too little halftone to repay the search.
std::optional<Screen> find_screen(const PaddedPage& page, const DiffusionFilters& filters);

}  // namespace qcodec::bilevel_mix
