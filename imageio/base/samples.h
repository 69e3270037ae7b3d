#pragma once

// Moves samples between a page's planes and the packed rows that TIFF, PNG and PNM all use.

#include <cstddef>
#include <cstdint>

#include "container/options.h"
#include "container/page.h"

namespace qcodec {

// Samples follow one another, highest bit first, and a row is padded to a whole byte.
struct SampleLayout {
  int bits = 1;        // 1..16
  int colours = 1;     // 0..4. A gray page gives its one plane for each of red, green and blue.
  bool alpha = false;  // Or any other extra sample. It follows the colours.
  bool little_endian = false;  // Counts for 16 bits only.
  bool blue_first = false;     // Of three colours.
  int first_colour = 0;        // Which of the page's colours a row of one colour gives.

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

// Gray, RGB or CMYK by the number of colours, and plain alpha.
Channels usual_channels(const SampleLayout& layout);

// A page for `unpack_row` to fill. RGB is often gray in truth, so such a page starts with one plane
// for its colours, and gets three at the first pel that needs them.
Page page_to_unpack(PageInfo info, const Limits& limits);

// Gives a gray page three equal planes.
void make_rgb(Page& page);

// Throws at a sample above the page's largest.
void unpack_row(const std::uint8_t* row, const SampleLayout& layout, RowPlace place, Page& page);

// Padding bits are zero. A page without an alpha plane is opaque.
void pack_row(const Page& page, const SampleLayout& layout, RowPlace place, std::uint8_t* row);

bool is_opaque(RasterView alpha);
void drop_opaque_alpha(Page& page);

// Throws unless the page has planes that fit the layout.
void check_fit(const Page& page, const SampleLayout& layout);

}  // namespace qcodec
