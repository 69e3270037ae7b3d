// docs/format/pdf.md
#pragma once

#include "tools/reference/restoring/strips.h"

namespace reference {

Extent pdf_page_extent(const Page& page, const Images& images);

// What the records give: the source's bytes outside the pages' extents.
Bytes pdf_rest(View records);

}  // namespace reference
