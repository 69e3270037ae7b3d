#pragma once

// The ranges of the source that a page stands for, whatever the kind of its recipe.

#include <memory>
#include <optional>
#include <vector>

#include "imageio/restore/page_code.h"
#include "imageio/restore/ranges.h"

namespace qcodec {

// Nothing if the page is carried. The reader must outlive the result.
std::optional<PageCode> code_of(const Reader& qci, std::size_t page);

// Decodes no pels.
std::vector<Extent> extents_of(const PageCode& page);

std::unique_ptr<Ranges> replay(const PageCode& page, Workers& workers);

// One for each coded page.
std::vector<Part> page_parts(const Reader& qci, Workers& workers);

// The extents of them all.
std::vector<Extent> page_extents(const Reader& qci);

}  // namespace qcodec
