#pragma once

// The check after encoding: what was written is restored, and compared with what was read.

#include <vector>

#include "imageio/archive/encode.h"
#include "imageio/base/extent.h"

namespace qcodec {

// What of a source will not return byte for byte.
struct Alterations {
  std::vector<std::size_t> pages;
  std::vector<Extent> extents;
};

// `pages` are the source's own.
void check_restoration(const ByteSource& qci, const ByteSource& source, const PageSource& pages,
                       const Alterations& alterations, const EncodeOptions& options,
                       Workers& workers);

}  // namespace qcodec
