#pragma once

// BMP, JPEG 2000 and WebP. OpenCV reads and writes their pels, and nothing else of them.

#include <optional>
#include <string>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/page.h"
#include "imageio/base/format.h"
#include "imageio/convert/export.h"

namespace qcodec {

enum class ImportFor {
  reading,
  restoring,  // Takes only a page that OpenCV can write back as it was.
};

// Nothing if the image is sound but not plain gray: coloured, transparent, signed or animated.
std::optional<Page> import_page(const ByteSource& file, const Limits& limits, ImportFor purpose);

// The width and height, without loading OpenCV. Nothing if the header is broken.
std::optional<RasterShape> imported_shape(const ByteSource& file);

// Returns notices of what was left out. Throws if the format cannot hold the samples.
std::vector<std::string> export_through_opencv(const PageSource& pages, PageRange range,
                                               Format format, ByteSink& output, Workers& workers);

}  // namespace qcodec
