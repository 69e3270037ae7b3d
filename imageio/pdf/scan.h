#pragma once

// A scan is an image of a PDF that a model can hold. Beneath its filters, it is a single strip.

#include <bit>
#include <optional>
#include <vector>

#include "imageio/base/image_file.h"
#include "imageio/pdf/plugin_interface.h"
#include "imageio/streams/filters/chain.h"
#include "imageio/streams/grid.h"

namespace qcodec::pdf {

struct Scan {
  PageInfo info;
  StripLayout layout;
  bool lacks_palette = false;  // It has one, whose colours we cannot work out.
  Extent extent{};
  std::vector<Filter> filters{};
};

inline bool is_sample_size(std::int64_t bits) {
  return bits >= 1 && bits <= 16 && std::has_single_bit(static_cast<unsigned>(bits));
}

// Gives an image, whose size is known, the resolution and orientation with which it is drawn.
void place(const plugin::Placing& placing, PageInfo& info);

// All but the extent and filters, unless the image is no scan. `coding` is the last filter, if that
// is what gives the compression.
std::optional<Scan> describe_scan(const plugin::ImageEntry& image, Compression compression,
                                  const plugin::FilterEntry* coding);

// Whether it is JBIG2 with text, halftone or refinement regions, and so no scan after all.
bool has_symbols(const ByteSource& file, const Scan& scan, const Limits& limits);

// These two throw Uncodable, also for an image that exceeds the limits.
Page read_scan(const ByteSource& file, const Scan& scan, const Limits& limits);
ImportedPage import_scan(const ByteSource& file, const Scan& scan, const Limits& limits,
                         ImportOptions options);

}  // namespace qcodec::pdf
