#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/workers.h"
#include "imageio/base/page_source.h"

namespace qcodec {

// `pnm` is PBM for a black and white page and PGM for any other.
enum class ExportFormat { tiff, png, pbm, pgm, pnm };

struct PageRange {
  std::size_t first = 0;  // From 0.
  std::size_t count = 0;
};

// Writes pages as a new file to the empty `output`. Returns notices of what the format has no place
// for, such as an orientation. Throws if it cannot hold the samples, naming one that can.
std::vector<std::string> export_pages(const PageSource& pages, PageRange range, ExportFormat format,
                                      ByteStore& output, Workers& workers);

// The page as plain shades: unsigned, without palette or alpha, and with 0 for black. Throws if
// that would lose anything, saying that `format` cannot hold page `number`.
Raster to_shades(Page page, std::size_t number, std::string_view format);

}  // namespace qcodec
