#pragma once

// New PDFs from parts of one. No stream is compressed afresh.

#include <cstddef>
#include <vector>

#include "imageio/pdf/backend/document.h"

namespace qcodec::pdf::plugin {

void copy_pages(Document& document, const std::vector<std::size_t>& numbers);
void copy_image(Document& document, ObjectId id);

}  // namespace qcodec::pdf::plugin
