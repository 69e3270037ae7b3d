#pragma once

// The walk with its memory, behind an interface that hides which binary coder it runs on.

#include <memory>

#include "models/model.h"
#include "models/raster/changes.h"

namespace qcodec::edges {

class RowEncoder {
 public:
  virtual ~RowEncoder() = default;
  virtual void add(ChangeView rows) = 0;
  virtual Bytes finish() = 0;
};

class RowDecoder {
 public:
  virtual ~RowDecoder() = default;
  virtual void read(int count, ChangeRows& rows) = 0;
  virtual void finish() = 0;
};

// `costs` may be null.
std::unique_ptr<RowEncoder> make_row_encoder(int width, const ModelSettings& settings,
                                             CostMap* costs);
std::unique_ptr<RowDecoder> make_row_decoder(ByteView code, int width,
                                             const ModelSettings& settings);

}  // namespace qcodec::edges
