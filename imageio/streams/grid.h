#pragma once

// A page as a source holds it: a grid of strips or tiles, here all called strips, each compressed
// by itself. A PNM raster is a single strip.

#include <cstdint>

#include "container/byte_stream.h"
#include "container/page.h"
#include "imageio/base/extent.h"
#include "imageio/base/samples.h"
#include "imageio/streams/compression.h"

namespace qcodec {

struct StripLayout {
  SampleLayout samples;
  Compression compression = Compression::none;
  int tile_width = 0;        // 0 for strips, which span the page and end with it.
  int rows = 1;              // Of a strip or tile.
  bool planar = false;       // Each of a pel's samples has strips of its own.
  bool reversed = false;     // The code's bits fill each byte from the lowest.
  bool differenced = false;  // Each sample is given less its left neighbour. 8 and 16 bits only.
  bool aligned_eol = false;

  bool suits_compression() const {
    const auto suits = codec_of(compression).suits;
    return suits == nullptr || suits(samples);
  }
};

// All that it takes, besides the pels, to write a strip as the source had it.
struct Strip {
  Extent extent;
  Bytes corrections;
  Bytes padding;  // What lies beyond the page's edges, row by row, without the zeros at its end.
};

class StripGrid {
 public:
  StripGrid(const StripLayout& layout, const RasterShape& page);

  const StripLayout& layout() const { return layout_; }
  std::uint64_t count() const { return across_ * down_ * channels_; }
  std::size_t row_bytes() const { return samples_of(0).row_bytes(width_); }

  // Before compression. For all strips together, it saturates.
  std::uint64_t raw_size(std::uint64_t index) const;
  std::uint64_t raw_size() const;

  // Decodes a strip into the page; strips must come in order. The result's extent is the part of
  // `extent` that gave the rows.
  Strip read(const ByteSource& file, Extent extent, std::uint64_t index, Page& page) const;

  void write(const Page& page, std::uint64_t index, const Strip& strip, ByteSink& sink,
             Effort effort = Effort::usual) const;

 private:
  struct Cell;

  Cell cell(std::uint64_t index) const;
  SampleLayout samples_of(std::uint64_t channel) const;
  RowFormat row_format() const;

  StripLayout layout_;
  RasterShape page_;
  int width_;
  std::uint64_t across_;
  std::uint64_t down_;
  std::uint64_t channels_;
};

}  // namespace qcodec
