#pragma once

// The ranges of the source that streams stand for.

#include <functional>
#include <memory>
#include <vector>

#include "container/reader.h"
#include "imageio/restore/ranges.h"

namespace qcodec {

// One for each stream. The reader must outlive them.
std::vector<Part> stream_parts(const Reader& qci);

std::vector<Extent> stream_extents(const Reader& qci);

// Gives all of a stream's bytes. It may be called from several threads at once.
using StreamFetcher = std::function<Bytes(const StreamSummary&)>;

// `source`, with the streams of carried pages laid over it. Each is fetched when it is first read;
// by default it is restored.
std::unique_ptr<ByteSource> with_page_streams(std::unique_ptr<ByteSource> source, const Reader& qci,
                                              StreamFetcher fetch);

}  // namespace qcodec
