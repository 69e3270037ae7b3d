#pragma once

#include <vector>

#include "container/options.h"
#include "container/reader.h"
#include "container/source_info.h"
#include "imageio/base/format.h"

namespace qcodec {

struct Description {
  SourceInfo source;
  Format format = Format::pels;
  bool stored = false;             // The source was stored whole.
  std::vector<PageSummary> pages;  // A page without planes is held as source bytes.
};

// Decodes no pels.
Description describe(const Reader& reader, const Limits& limits = {});

}  // namespace qcodec
