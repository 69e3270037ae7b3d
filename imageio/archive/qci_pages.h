#pragma once

// The pages of a .qci. Those that it holds as source bytes are read from the source's own format.

#include <memory>
#include <vector>

#include "imageio/archive/formats.h"

namespace qcodec {

struct Description {
  SourceInfo source;
  bool stored = false;                  // The source was stored whole.
  std::vector<PageSummary> pages;       // A carried page is held as source bytes.
  std::vector<CarriedBytes> carried{};  // If the source's format keeps count.
  std::optional<Protection> protection{};
};

// Decodes no pels.
Description describe(const Reader& reader);

// Gives a coded page what its source says of it beyond the samples.
void finish_picture(const Reader& reader, Page& page);

// The reader must outlive the result.
std::unique_ptr<PageSource> open_pages(const Reader& reader);

}  // namespace qcodec
