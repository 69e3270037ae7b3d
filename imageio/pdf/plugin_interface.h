#pragma once

// What passes between qcodec and its qpdf plug-in, which finds a PDF's streams and says what their
// dictionaries hold. The names in comments are those of ISO 32000-1.

#include <cstddef>
#include <cstdint>

#include "imageio/os/plugin_loader.h"

namespace qcodec::pdf::plugin {

// A filter and its DecodeParms, with the standard's defaults filled in.
struct FilterEntry {
  const char* name;  // "/FlateDecode", or an abbreviation.
  std::int64_t predictor;
  std::int64_t colours;
  std::int64_t bits;
  std::int64_t columns;
  std::int64_t k;
  bool early_change;
  bool byte_aligned;
  bool black_is_1;
};

enum class ColourSpace {
  gray,     // Also a stencil mask, where 0 paints.
  tint,     // Of one ink, so that 0 is white.
  indexed,  // With a palette.
  colour,
  unknown,
};

struct ImageEntry {
  std::int64_t width;
  std::int64_t height;
  std::int64_t bits;
  ColourSpace colour_space;
  const std::uint8_t* palette;  // Red, green and blue of each entry.
  std::size_t palette_entries;
  bool has_decode;
  double decode[2];

  std::uint32_t page;  // The first that draws it, from 1. 0 if none was seen to.
  double drawn_width;  // There, in inches.
  double drawn_height;
};

struct StreamEntry {
  std::uint64_t offset;
  std::uint64_t size;
  const FilterEntry* filters;
  std::size_t filter_count;
  const ImageEntry* image;  // Null for other streams.
};

struct Bounds {
  std::uint64_t objects;
  std::uint64_t stream_bytes;  // What any one stream that the plug-in reads may expand to,
  std::uint64_t total_bytes;   // and all of them together.
  int depth;                   // Of the page tree, and of forms within forms.
};

enum class Finding { encrypted, damaged, unreadable, over_limit };

// The functions do not throw, and return false to stop the survey. What they are given lasts only
// for the call.
struct Survey {
  void* context;
  std::uint64_t file_size;
  Bounds bounds;
  bool (*read)(void* context, std::uint64_t offset, void* destination, std::size_t size);

  // Each stream once: first the images in the order of their drawing, each before its mask.
  bool (*take)(void* context, const StreamEntry* stream);
  bool (*report)(void* context, Finding finding, const char* detail);
};

struct Functions {
  static constexpr PluginName kPlugin = {"qpdf", "qcodec-qpdf", "qcodec_qpdf_plugin_1",
                                         "PDF sources"};

  void (*survey)(const Survey* survey);
};

}  // namespace qcodec::pdf::plugin
