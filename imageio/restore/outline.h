#pragma once

// A source as far as it can be had without decoding pels, which is enough to read the pages that it
// carries as bytes.

#include <memory>

#include "container/reader.h"
#include "imageio/restore/stream_ranges.h"
#include "imageio/restore/write_source.h"

namespace qcodec {

// The reader must outlive the result. A page's JPEG is restored when it is read, or else `fetch`ed.
std::unique_ptr<ByteSource> outline(const Reader& qci, Pels pels = Pels::blank,
                                    StreamFetcher fetch = {});

// An outline in which the bytes of one coded page are filled in. It must outlive the result.
std::unique_ptr<ByteSource> with_page(const ByteSource& outline, const Reader& qci,
                                      std::size_t page, Workers& workers);

}  // namespace qcodec
