#pragma once

// A page of a TIFF apart from its place in any file. One that has no pels to decode, such as a JPEG
// or colour page, can still go into another TIFF this way.

#include <cstdint>
#include <map>
#include <vector>

#include "imageio/base/page_source.h"
#include "imageio/base/tiff_directory.h"

namespace qcodec::tiff {

struct Field {
  Type type = Type::uint16;
  std::vector<std::uint64_t> values;  // A rational takes two.

  int terms() const { return type == Type::rational || type == Type::signed_rational ? 2 : 1; }
};

using Fields = std::map<Tag, Field>;  // In the order that TIFF asks for.

struct PackedPage : UndecodedPage {
  static constexpr Format kForm = Format::tiff;

  Dialect dialect;  // The strips' byte order, and whether the fields need a BigTIFF.
  Fields fields;    // Without the strips' offsets and sizes.
  std::vector<Bytes> strips;
};

// Leaves out tags that point elsewhere in the file. Returns false if the page cannot do without
// them, or if its parts overlap.
bool copy_page(const ByteSource& file, const Directory& directory,
               const std::vector<Extent>& strips, PackedPage& copy);

}  // namespace qcodec::tiff
