#pragma once

// What is left of a JPEG's stream in a damaged .qci.

#include <optional>
#include <vector>

#include "container/streams/stream_table.h"
#include "container/workers.h"
#include "imageio/base/extent.h"

namespace qcodec::jpeg {

struct WhiteRows {
  int first = 0;
  int count = 0;
};

struct SalvagedStream {
  // As many as the stream has, each in its place. Where code is lost there is an end marker, and
  // then zeros.
  Bytes bytes;
  std::vector<Extent> lost{};  // Of those.

  // If some are lost from a whole JPEG: a sound one, in which these rows are white.
  Bytes stand_in{};
  std::vector<WhiteRows> white_rows{};
};

// Nothing if its header or every slab is lost, or any slab of a stream beneath filters.
std::optional<SalvagedStream> salvage_stream(const StreamTable& streams,
                                             const StreamSummary& stream, Workers& workers);

}  // namespace qcodec::jpeg
