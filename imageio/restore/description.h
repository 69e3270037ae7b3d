#pragma once

// What a .qci says of itself.

#include <optional>
#include <vector>

#include "container/reader.h"
#include "imageio/base/carried_bytes.h"

namespace qcodec {

struct Description {
  SourceInfo source;
  bool stored = false;             // The source was stored whole.
  std::vector<PageSummary> pages;  // A carried page is held as source bytes.
  Inventory carried{};             // If the source's format keeps count.
  std::optional<Protection> protection{};
  std::optional<std::uint32_t> document_pages{};  // Of a PDF, as its readers count. 0: not known.
};

// Decodes no pels, and does not look into a source that is held whole.
Description describe_contents(const Reader& qci);

}  // namespace qcodec
