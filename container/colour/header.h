#pragma once

// What a colour page adds to its header. See docs/format/colour.md.

#include "codec/fields.h"
#include "container/page_header.h"

namespace qcodec {

// The channels, and then the transform. The header's shape is known by now.
void transfer_colour(FieldWriter& fields, const PageHeader& header);
void transfer_colour(FieldReader& fields, PageHeader& header);

}  // namespace qcodec
