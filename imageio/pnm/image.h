#pragma once

// One image of a PBM, PGM, PPM or PAM file, raw or plain. A file may hold several, one after
// another.

#include <optional>
#include <string>

#include "imageio/streams/import_strips.h"

namespace qcodec::pnm {

struct Image {
  SourcePage source_page() const;

  bool is_bitmap() const { return kind == 1 || kind == 4; }
  bool is_plain() const { return kind <= 3; }

  int kind = 0;  // The digit after P.
  RasterShape shape;
  int samples = 1;
  std::string tuple_type{};  // PAM only.
  Extent raster{};
};

bool recognise(ByteView start);

// Where an image starts at `offset`, perhaps after white space.
std::optional<std::uint64_t> find_image(const ByteSource& file, std::uint64_t offset);

Image read_image(const ByteSource& file, std::uint64_t offset, const Limits& limits);

}  // namespace qcodec::pnm
