#pragma once

// The JPEGs of a source, as streams to be coded. The file must outlive them.

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "imageio/base/source_stream.h"
#include "imageio/jpeg/parser/survey.h"
#include "imageio/streams/filters/filter.h"

namespace qcodec::jpeg {

// A whole JPEG, beneath any `filters`.
SourceStream whole_stream(const ByteSource& file, Extent extent, std::vector<Filter> filters,
                          const Limits& limits, std::optional<std::size_t> page = {});

// The strips or tiles of a page that has so many `pels`. Those that lie together in the file share
// a stream.
std::vector<SourceStream> strip_streams(const ByteSource& file, std::vector<Strip> strips,
                                        const StripReader& reader, const Limits& limits,
                                        std::size_t page, std::uint64_t pels);

}  // namespace qcodec::jpeg
