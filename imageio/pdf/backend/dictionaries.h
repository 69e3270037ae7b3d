#pragma once

// What a stream's dictionary says, as plain data.

#include <string>
#include <vector>

#include "imageio/pdf/backend/objects.h"

namespace qcodec::pdf::plugin {

// Each owns what its entries point to, and so cannot be copied.
struct FilterList {
  explicit FilterList(const Object& dictionary);
  FilterList(const FilterList&) = delete;

  std::vector<std::string> names;
  std::vector<FilterEntry> entries;
};

struct ImageDescription {
  ImageDescription(const Object& dictionary, const Placing& placing, Budget& budget);
  ImageDescription(const ImageDescription&) = delete;

  std::vector<std::uint8_t> palette;
  ImageEntry image{};
};

// The dictionary that an XObject would have, from the text between an inline image's BI and ID.
// Null if that makes no sense.
Object inline_dictionary(const std::string& text, const Object& resources);

// Whether all components of 0 are black in the colour space.
bool is_additive(const Object& space);

}  // namespace qcodec::pdf::plugin
