#pragma once

// The default model for text and line art. It codes where each row changes colour, as G4 does, but
// under contexts. Its work follows the number of changes, and not that of pels.

#include <functional>
#include <memory>

#include "models/edges/row_coders.h"
#include "models/model.h"
#include "models/raster/changes.h"

namespace qcodec {

// A coder may need 20 bytes for each pel of a row, which this bounds.
inline constexpr int kMaxEdgesWidth = 1 << 22;

// Is shown every row in turn, as the model sees it.
using ChangeObserver = std::function<void(ChangeView)>;

// Takes a stripe's rows from the top, in any portions and in either form. The code is the same.
class EdgesEncoder {
 public:
  // With `inverted` the model sees 0 and 1 exchanged. With `costs` it books its bits there.
  EdgesEncoder(int width, const ModelSettings& settings, bool inverted = false,
               ChangeObserver observer = {}, CostMap* costs = nullptr);

  void add(ChangeView rows);
  void add(RasterView rows);
  Bytes finish() { return rows_->finish(); }

 private:
  template <typename View>
  void add_converted(View rows);
  void add_as_seen(ChangeView rows);

  std::unique_ptr<edges::RowEncoder> rows_;
  ChangeRows batch_;
  VectorTarget target_;
  bool inverted_;
  ChangeObserver observer_;
};

// Gives a stripe's rows from the top. When it throws, those before the fault have been delivered.
class EdgesDecoder {
 public:
  EdgesDecoder(ByteView code, int width, const ModelSettings& settings, bool inverted = false,
               ChangeObserver observer = {});

  void read(int count, ChangeRows& rows);  // Appends them.
  void read(RasterSpan rows);

  // Throws unless the code ends here.
  void finish() { rows_->finish(); }

 private:
  template <typename Deliver>
  void read_converted(int count, Deliver deliver);
  void read_as_seen(int count, ChangeRows& rows);

  std::unique_ptr<edges::RowDecoder> rows_;
  ChangeRows batch_;
  VectorTarget target_;
  bool inverted_;
  ChangeObserver observer_;
};

// A whole raster, with no bands.
Bytes encode_edges(RasterView stripe, const ModelSettings& settings);
void decode_edges(ByteView code, RasterSpan stripe, const ModelSettings& settings);

}  // namespace qcodec
