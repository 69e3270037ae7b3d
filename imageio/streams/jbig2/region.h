#pragma once

// JBIG2's generic regions: ITU-T T.88, 6.2 and 7.4.6. A set pel is black.

#include <array>
#include <cstdint>

#include "codec/bytes.h"
#include "models/bilevel/pel_template.h"
#include "models/raster/raster.h"

namespace qcodec::jbig2 {

// How a region's pels go onto the page. The values are the standard's.
enum class Combination : std::uint8_t { by_or, by_and, by_xor, by_xnor, replace };

// What precedes the code in a region's segment.
struct RegionHeader {
  RasterShape shape;
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  Combination combination = Combination::by_or;
  bool mmr = false;  // G4, in place of the arithmetic coding that the other fields describe.
  int template_number = 0;
  bool typical_prediction = false;

  // Templates 1 to 3 have only the first. These are template 0's nominal places.
  std::array<PelOffset, 4> adaptive = {{{3, 1}, {-3, 1}, {2, 2}, {-2, 2}}};
};

Bytes write_header(const RegionHeader& header);

// Takes it from the front of a segment's data. Throws Uncodable if it is broken, or has an adaptive
// pel beyond the reach of PelOffset.
RegionHeader take_header(ByteView& data);

// Fills `pels`, which start white. Returns the corrections with which `encode_region` makes the
// choices that the code's encoder made.
Bytes decode_region(const RegionHeader& header, ByteView code, RasterSpan pels);

Bytes encode_region(const RegionHeader& header, RasterView pels, ByteView corrections = {});

}  // namespace qcodec::jbig2
