#pragma once

// The pages of a .qci. Those that it holds as source bytes are read from the source's own format.

#include <memory>

#include "imageio/archive/formats.h"
#include "imageio/restore/description.h"
#include "imageio/restore/stream_ranges.h"

namespace qcodec {

// Decodes no pels.
Description describe(const Reader& reader);

// The reader must outlive the result. Salvaging has its own way to `fetch` a page's stream.
std::unique_ptr<PageSource> open_pages(const Reader& reader, StreamFetcher fetch = {});

}  // namespace qcodec
