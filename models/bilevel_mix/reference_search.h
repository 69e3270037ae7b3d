#pragma once

#include <deque>
#include <optional>

#include "models/bilevel_mix/match.h"
#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// Which of the last two pages, at which offset, has a good part of this page's ink in the same
// places. Two, because the fronts and backs of forms alternate.
std::optional<Reference> find_reference(const PaddedPage& page,
                                        const std::deque<PaddedPage>& earlier);

}  // namespace qcodec::bilevel_mix
