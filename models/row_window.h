#pragma once

#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/line_contexts.h"
#include "models/pel_loop.h"
#include "models/pel_template.h"
#include "models/raster.h"

namespace qcodec {

// Slides a template down a bilevel raster. It keeps the rows in reach unpacked, with white all
// round, and knows where their ink is, so that margins and blank rows cost next to nothing.
class RowWindow {
 public:
  // `pels` are all that the template will ever have.
  RowWindow(const RasterShape& shape, const PelTemplate& pels, VectorTarget target);

  // For the rows that follow, uses only these of the template's bits. At first all are used.
  void use_bits(unsigned mask);

  // Codes the next row of `raster`: a RasterView for an encoder, a RasterSpan for a decoder. There
  // is a state for every context.
  template <BinaryCoder Coder, typename Byte>
  void code_row(Coder& coder, typename Coder::State* states, RasterRef<Byte> raster) {
    start_row(Coder::kDecoding ? nullptr : raster.row(y_));
    LeftPels left(left_mask_);
    for (int x = 0; x < width_; x += kMaxLinePels) {
      const int length = std::min(width_ - x, kMaxLinePels);
      prepare_line(x, length, !Coder::kDecoding);
      start_line(coder, x, y_);
      code_line(coder, states, line_, left, current().pels + x, length);
    }
    if constexpr (Coder::kDecoding) {
      line_.pack(current().pels, width_, raster.row(y_));
      current().ink = find_ink(raster.row(y_));
      if (coder.overrun()) coder.finish();
    }
    ++y_;
  }

 private:
  struct Extent {
    int begin = RasterShape::kMaxSide;
    int end = 0;
  };
  struct Row {
    std::uint8_t* pels;
    Extent ink;  // Outside it, the pels are all zero.
  };

  Row& current() { return rows_.front(); }
  Extent find_ink(const std::uint8_t* packed) const;
  void start_row(const std::uint8_t* packed);
  void prepare_line(int x, int length, bool encoding);

  int width_;
  int y_ = 0;
  PelTemplate template_;
  unsigned left_mask_ = 0;
  unsigned above_mask_ = 0;
  Bytes storage_;
  std::vector<Row> rows_;  // The current one, then those above it.
  LineContexts line_;
};

}  // namespace qcodec
