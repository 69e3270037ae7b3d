#pragma once

// Makes one plain JPEG of coefficients from several places, without going through pels.

#include <optional>
#include <span>

#include "imageio/jpeg/parser/survey.h"

namespace qcodec::jpeg {

// The start of a frame of 8-bit samples, and of a sequential scan of all its components, in which
// component `i` has the Huffman tables `tables[i]`.
void append_frame_header(Bytes& jpeg, const Header& header);
void append_scan_header(Bytes& jpeg, const Header& header, std::span<const int> tables);

class Mosaic {
 public:
  // It has the header's size, and starts white. `components` are those of a Frame.
  Mosaic(Header header, std::vector<Component> components);

  // With its top left at that MCU. It must have the same components. What sticks out is dropped.
  void paste(const Slab& slab, int column, int row);

  // Sequential, with the usual Huffman tables. `segments` go before the tables.
  Bytes write(ByteView segments) const;

 private:
  Header header_;
  Frame frame_;
  Slab slab_;
};

// A page of that size, from strips or tiles that are listed row by row and are `strip_width` wide.
// Nothing unless all are sound and alike, and meet between MCUs.
std::optional<Mosaic> join_strips(const ByteSource& file, std::span<const Strip> strips,
                                  const StripReader& reader, int strip_width, int width,
                                  int height);

}  // namespace qcodec::jpeg
