#pragma once

// A page as a source holds it: a grid of strips or tiles, here all called strips, each compressed
// by itself. A PNM raster is a single strip.

#include <cstdint>
#include <string>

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
  bool bottom_up = false;      // The page's last row comes first.
  bool word_aligned = false;   // Each row is padded to a multiple of 4 bytes.
  bool stale_padding = false;  // A tile's padding is given as it differs from earlier tiles' pels.
  FaxHints fax{};              // Not recorded.

  bool suits_compression() const {
    if (word_aligned && compression != Compression::none) return false;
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

struct ReadStrip {
  StripTrace trace;
  Bytes padding{};
  std::string fault{};  // Why the decoder gave up, if it did.
};

class StripGrid {
 public:
  StripGrid(const StripLayout& layout, const RasterShape& page);

  const StripLayout& layout() const { return layout_; }
  std::uint64_t count() const { return across_ * down_ * channels_; }
  std::uint64_t strips_per_row() const { return across_ * channels_; }
  std::size_t row_bytes() const;
  RowFormat row_format() const;
  int rows_of(std::uint64_t index) const;  // Within the page.

  // Before compression. For all strips together, it saturates.
  std::uint64_t raw_size(std::uint64_t index) const;
  std::uint64_t raw_size() const;

  // Decodes a strip into the page; strips must come in order. From bad data on, its rows are white.
  ReadStrip read(const ByteSource& file, Extent extent, std::uint64_t index, Page& page,
                 bool rows_only = false) const;

  // XORs a tile's padding with what a writer's buffer would still hold there from earlier tiles.
  void toggle_stale(const Page& page, std::uint64_t index, Bytes& padding) const;

  void write(const Page& page, std::uint64_t index, const Strip& strip, ByteSink& sink,
             Effort effort = Effort::usual) const;

 private:
  struct Cell;

  Cell cell(std::uint64_t index) const;
  SampleLayout samples_of(std::uint64_t channel) const;

  StripLayout layout_;
  RasterShape page_;
  int width_;
  std::uint64_t across_;
  std::uint64_t down_;
  std::uint64_t channels_;
};

}  // namespace qcodec
