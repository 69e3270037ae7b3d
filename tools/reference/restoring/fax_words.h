// docs/format/fax.md: code words.
#pragma once

#include "tools/reference/conventions.h"

namespace reference::fax {

// Each is its bits behind a leading 1.
using Words = std::vector<Int>;

// Of a row: each x whose pel differs from the one to its left.
using Changes = std::vector<Int>;

Words one_dimensional_words(const Changes& row, Int w);
Words two_dimensional_words(const Changes& row, const Changes& above, Int w, Int mode_rule);

}  // namespace reference::fax
