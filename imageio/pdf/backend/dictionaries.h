#pragma once

// What a stream's dictionary says, as plain data.

#include <string>
#include <vector>

#include "imageio/pdf/backend/drawing.h"

namespace qcodec::pdf::plugin {

// Each owns what its entries point to, and so cannot be copied.
struct FilterList {
  explicit FilterList(const Object& stream);
  FilterList(const FilterList&) = delete;

  std::vector<std::string> names;
  std::vector<FilterEntry> entries;
};

struct ImageDescription {
  ImageDescription(const Object& stream, const Placing& placing, Budget& budget);
  ImageDescription(const ImageDescription&) = delete;

  std::vector<std::uint8_t> palette;
  ImageEntry image{};
};

}  // namespace qcodec::pdf::plugin
