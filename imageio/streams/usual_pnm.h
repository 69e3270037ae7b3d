#pragma once

// A page as Netpbm writes it: PBM if it is bilevel and min-is-white, else PGM or PPM. A source that
// starts so needs no recipe.

#include "imageio/streams/grid.h"

namespace qcodec {

class UsualPnm {
 public:
  explicit UsualPnm(const PageInfo& info, bool colour = false);

  int digit() const { return digit_; }  // After P.
  Bytes header() const;
  StripGrid grid() const;
  std::uint64_t size() const { return header().size() + grid().raw_size(); }

  void write(const Page& page, ByteSink& sink) const;

 private:
  static constexpr int kPbm = 4;
  static constexpr int kPgm = 5;
  static constexpr int kPpm = 6;

  RasterShape shape_;
  int digit_ = kPpm;
};

}  // namespace qcodec
