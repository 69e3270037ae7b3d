#pragma once

// What passes between qcodec and its qpdf plug-in, which finds a PDF's streams, says what its pages
// show, and takes pages out. The names in comments are those of ISO 32000-1.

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
  rgb,
  cmyk,
  other_colour,  // Lab, or several inks.
  unknown,
};

enum class Role { image, soft_mask, mask };

struct Placing {
  std::uint32_t page = 0;  // From 1. 0 if no page was seen to draw the image.
  double width = 0;        // Along the image's own sides, in inches.
  double height = 0;
  int orientation = 1;  // TIFF's that is nearest to how the page shows it.
  Role role = Role::image;
};

struct ImageEntry {
  std::int64_t width;
  std::int64_t height;
  std::int64_t bits;
  ColourSpace colour_space;
  std::int64_t components;
  const std::uint8_t* palette;  // Red, green and blue of each entry.
  std::size_t palette_entries;
  bool has_decode;  // For one component.
  double decode[2];
  bool has_other_ranges;  // Its Decode is more than those two numbers and a palette can tell.
  bool has_true_shades;   // Neither that, nor a function or a gamma, changes them.
  Placing placing;
};

// An inline image, within the data that its stream's filters give.
struct InlineEntry {
  std::uint64_t offset;
  std::uint64_t size;
  std::uint64_t data_size;
  const FilterEntry* filters;
  std::size_t filter_count;
};

struct ObjectId {
  int number = 0;
  int generation = 0;
};

struct StreamEntry {
  ObjectId id;
  std::uint64_t offset;
  std::uint64_t size;
  const FilterEntry* filters;
  std::size_t filter_count;
  const ImageEntry* image;    // Null for other streams.
  const InlineEntry* within;  // Null unless the image is only a part of the stream.
};

// What a page shows, besides the images that were listed before it.
struct PageEntry {
  double width = 0;  // In inches, as it is shown.
  double height = 0;
  double user_unit = 1;
  std::uint64_t images = 0;      // How often it draws one.
  bool is_filled = false;        // By the last of them, squarely and as that is.
  bool has_marks = false;        // Text, graphics or annotations that may be seen.
  bool has_text = false;         // Seen or not.
  bool has_annotations = false;  // Likewise.
  bool is_unread = false;        // In part, so that it may show anything.
};

struct DocumentEntry {
  std::uint32_t pages = 0;
  std::int64_t stated_pages = 0;  // The tree's own Count.
  bool has_bookmarks = false;
  bool has_form = false;  // Signatures are fields of one.
  bool has_attachments = false;
};

struct Bounds {
  std::uint64_t memory;        // For qpdf's objects, by an estimate that is the same on every run.
  std::uint64_t stream_bytes;  // What any one stream that the plug-in reads may expand to,
  std::uint64_t total_bytes;   // and all of them together.
  int depth;                   // Of the page tree, and of forms within forms.
};

enum class Finding { encrypted, needs_password, damaged, unreadable, over_limit };

// The functions do not throw, and return false to stop the work. What they are given lasts only for
// the call.
struct Request {
  void* context;
  std::uint64_t file_size;
  Bounds bounds;
  bool (*read)(void* context, std::uint64_t offset, void* destination, std::size_t size);
  bool (*report)(void* context, Finding finding, const char* detail);
  bool (*take_stream)(void* context, const StreamEntry* stream);
  bool (*take_page)(void* context, const PageEntry* page);
  bool (*take_document)(void* context, const DocumentEntry* document);
  bool (*write)(void* context, const std::uint8_t* bytes, std::size_t size);
};

struct Functions {
  static constexpr PluginName kPlugin = {"qpdf", "qcodec-qpdf", "qcodec_qpdf_plugin_2", "PDFs"};

  // Gives each stream once: first the images in the order of their drawing, each before its mask.
  // Inline images come in between. Of an encrypted file it gives only the document.
  void (*list_streams)(const Request* request);

  // Gives, for each page, the images that it shows and their masks, and then the page.
  void (*list_pages)(const Request* request);

  // Writes a PDF of these pages, counted from 0.
  void (*copy_pages)(const Request* request, const std::size_t* pages, std::size_t count);

  // Writes a PDF whose one page is this image, with a point for each pel.
  void (*copy_image)(const Request* request, ObjectId image);
};

}  // namespace qcodec::pdf::plugin
