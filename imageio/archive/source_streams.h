#pragma once

// Codes the streams of a source, such as its JPEGs.

#include <cstddef>
#include <map>
#include <vector>

#include "container/writer.h"
#include "imageio/archive/encode.h"
#include "imageio/archive/verdict.h"
#include "imageio/base/image_file.h"

namespace qcodec {

struct CodedStreams {
  std::vector<Extent> replaced;
  std::map<std::size_t, PageVerdict> verdicts;  // Of the pages that have streams.
  Notices notices;
};

// After the pages, which stand for the extents that are `taken`.
CodedStreams add_streams(const ByteSource& source, const ImageFile& file, std::vector<Extent> taken,
                         const EncodeOptions& options, Writer& writer, Workers& workers);

}  // namespace qcodec
