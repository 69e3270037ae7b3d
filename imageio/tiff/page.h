#pragma once

// What a TIFF directory says of its page, with TIFF's defaults for absent tags.

#include <string>

#include "imageio/base/tiff_directory.h"
#include "imageio/streams/import_strips.h"

namespace qcodec::tiff {

// Who can read a page's pels.
enum class Route {
  own,
  libtiff_strips,  // The compression is foreign, but the layout holds for what it undoes.
  libtiff_rgba,
  none,
};

struct PageEntry : SourcePage {
  Route route = Route::own;
  std::string obstacle{};         // Why the route is not our own, if it is not.
  bool cut_short = false;         // The file ends before its strips do.
  std::uint64_t slices = 1;       // Of the stack that the directory describes.
  std::uint64_t first_strip = 0;  // In the directory's list.

  // We can code such samples, but only libtiff may know how they look.
  bool has_foreign_colours() const { return info.channels.space == ColourSpace::foreign; }
};

// A directory may describe a stack of pages.
struct Slice {
  std::uint64_t number = 0;
  bool only_directory = false;  // Of its file.
};

// Throws if the directory contradicts itself or the size of the file.
PageEntry interpret(const Directory& directory, Slice slice, std::uint64_t file_size,
                    const Limits& limits);

}  // namespace qcodec::tiff
