#pragma once

#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/bilevel/line_contexts.h"
#include "models/bilevel/pel_loop.h"
#include "models/bilevel/pel_template.h"
#include "models/raster/raster.h"

namespace qcodec {

// Slides a template down a bilevel raster. It keeps the rows in reach unpacked, with white all
// round, and knows where their ink is, so that margins and blank rows cost next to nothing.
class RowWindow {
 public:
  // `pels` are all that the template will ever have.
  RowWindow(const RasterShape& shape, const PelTemplate& pels, VectorTarget target);

  // For the rows that follow, uses only these of the template's bits. At first all are used.
  void use_bits(unsigned mask);

  // Lets the template's pels in the row just above overrule those higher
  // up: where they are all of one colour, the others count as that colour too.
  void gate_by_nearest_row();

  // Codes the next row of `raster`: a RasterView for an encoder, a RasterSpan for a decoder. There
  // is a state for every context.
  template <BinaryCoder Coder, typename Byte>
  void code_row(Coder& coder, typename Coder::State* states, RasterRef<Byte> raster) {
    start_row(Coder::kDecoding ? nullptr : raster.row(y_));
    LeftPels<Coder> left(left_mask_);
    for_each_line(width_, [&](int x, int length) {
      std::uint8_t* const pels = rows_[0].pels + x;
      prepare_line(x, length, !Coder::kDecoding);
      code_line(coder, left, states, line_, pels, length);
      if constexpr (Coder::kDecoding) {
        rows_[0].ink[x / kMaxLinePels] = line_.pack(pels, length, raster.row(y_) + x / 8);
        if (coder.overrun()) coder.finish();
      }
    });
    ++y_;
  }

  // Moves past the next row of `raster`, which both sides have by other means.
  void pass_row(RasterView raster) { start_row(raster.row(y_++)); }

 private:
  struct Row {
    std::uint8_t* pels;
    BlockSet* ink;  // For each line.
  };

  void start_row(const std::uint8_t* packed);
  void prepare_line(int x, int length, bool encoding);

  int width_;
  int y_ = 0;
  PelTemplate template_;
  unsigned left_mask_ = 0;
  unsigned above_mask_ = 0;
  unsigned gate_ = 0;
  Bytes pels_;
  std::vector<BlockSet> ink_;
  std::vector<Row> rows_;  // The current one, then those above it.
  LineContexts line_;
};

}  // namespace qcodec
