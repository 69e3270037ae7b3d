#pragma once

// A source as far as it can be had without decoding pels, which is enough to read the pages that it
// carries as bytes.

#include <memory>

#include "container/reader.h"
#include "imageio/restore/write_source.h"

namespace qcodec {

// The reader must outlive the result.
std::unique_ptr<ByteSource> outline(const Reader& qci, Pels pels = Pels::blank);

}  // namespace qcodec
