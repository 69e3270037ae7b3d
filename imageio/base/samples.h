#pragma once

// Moves samples between a page's planes and the packed rows that TIFF, PNG and PNM all use.

#include <cstddef>
#include <cstdint>

#include "container/page.h"

namespace qcodec {

// Samples follow one another, highest bit first, and a row is padded to a whole byte.
struct SampleLayout {
  int bits = 1;                // 1..16
  int colours = 1;             // How often a pel gives its gray: 3 in RGB, 0 in a plane of alpha.
  bool alpha = false;          // It follows the colours.
  bool little_endian = false;  // Counts for 16 bits only.
  int first_colour = 0;        // Which of red, green and blue a row of one colour gives.

  std::size_t planes() const { return alpha ? 2 : 1; }
  int samples() const { return colours + (alpha ? 1 : 0); }
  std::size_t row_bits(int pels) const { return static_cast<std::size_t>(pels) * samples() * bits; }
  std::size_t row_bytes(int pels) const { return (row_bits(pels) + 7) / 8; }
};

// The pels of the page that a packed row holds.
struct RowPlace {
  int x = 0;
  int y = 0;
  int count = 0;
  int step = 1;
};

// Unless the page has planes for colours, throws Uncodable at a pel that is not gray. Throws
// Error at a sample above the page's largest.
void unpack_row(const std::uint8_t* row, const SampleLayout& layout, RowPlace place, Page& page);

// Padding bits are zero. A page without an alpha plane is opaque.
void pack_row(const Page& page, const SampleLayout& layout, RowPlace place, std::uint8_t* row);

bool is_opaque(RasterView alpha);
void drop_opaque_alpha(Page& page);

// Throws unless the page has planes whose samples fit the layout.
void check_fit(const Page& page, const SampleLayout& layout);

}  // namespace qcodec
