#pragma once

// A range of a source that is not pels but can be modelled, such as a JPEG.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "container/options.h"
#include "container/streams/stream.h"
#include "container/workers.h"
#include "imageio/base/extent.h"

namespace qcodec {

struct StreamOutcome {
  std::uint64_t size = 0;   // Of the range's bytes, from the first, that were coded. May be none.
  std::string obstacle{};   // Why some or all are carried, if they are.
  bool is_damaged = false;  // Only what is sound was modelled.
};

struct SourceStream {
  Extent extent;
  std::optional<std::size_t> page;  // The carried page whose bytes these are, or some of them.

  // Gives the sink one stream or none, and leaves its offsets and page to the caller.
  std::function<StreamOutcome(const CodingOptions&, StreamSink&, Workers&)> encode;
};

}  // namespace qcodec
