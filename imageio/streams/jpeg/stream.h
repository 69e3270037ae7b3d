#pragma once

// A JPEG as one of a .qci's streams. Its slabs are the stream's parts.

#include <cstdint>

#include "container/streams/stream_table.h"
#include "container/workers.h"
#include "imageio/streams/filters/chain.h"
#include "imageio/streams/jpeg/outline.h"

namespace qcodec::jpeg {

struct StreamDescription {
  Layers layers;  // The filters around it.
  Outline outline;
};

// Throws if only a later release knows it.
Model model_of(const StreamInfo& stream);

Bytes write_description(const StreamDescription& description);

// Throws unless it agrees with the stream's header, and is within the limits.
StreamDescription read_description(const StreamTable& streams, const StreamSummary& stream);

// Writes the bytes that the stream stands for, once.
void write_stream(const StreamTable& streams, const StreamSummary& stream, ByteSink& output,
                  Workers& workers);

}  // namespace qcodec::jpeg
