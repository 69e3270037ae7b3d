#pragma once

#include "imageio/pdf/backend/document.h"

namespace qcodec::pdf::plugin {

// See Functions::list_pages. In doubt, a page has marks, and no image fills it.
void list_pages(Document& document);

}  // namespace qcodec::pdf::plugin
