#pragma once

// What a TIFF directory says of its page, with TIFF's defaults for absent tags.

#include <optional>
#include <string>
#include <vector>

#include "imageio/base/tiff_directory.h"
#include "imageio/streams/strip_recipe.h"

namespace qcodec::tiff {

struct PageEntry {
  PageInfo info;
  StripLayout layout;
  std::vector<Extent> strips;
  std::optional<StripTables> tables;  // Unless sizes had to be guessed.
  std::string obstacle;               // Why no model suits the page, if none does.
};

// Throws if the directory contradicts itself or the size of the file.
PageEntry interpret(const Directory& directory, std::uint64_t file_size, const Limits& limits);

}  // namespace qcodec::tiff
