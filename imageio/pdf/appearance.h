#pragma once

// What a PDF's own pages show.

#include <optional>
#include <string>
#include <vector>

#include "imageio/pdf/client.h"
#include "imageio/pdf/stream.h"

namespace qcodec::pdf {

struct ShownImage : FoundStream {
  std::optional<plugin::ObjectId> object;  // An inline image has none.
  plugin::Placing placing;
  double width;  // In pels.
  double height;
  bool has_true_shades;
  plugin::ColourSpace space;
  bool has_decode;  // Other than the usual one.
};

struct ShownPage : plugin::PageEntry {
  std::vector<ShownImage> parts;  // Images and their masks, each once.
};

struct Appearance {
  std::vector<ShownPage> pages;
  plugin::DocumentEntry document;  // With no pages if they could not all be counted.
  std::vector<Flaw> flaws;

  bool is_encrypted() const;

  // Null if every page has been looked at.
  const Flaw* fatal_flaw() const;

  // A tree that has lost a branch looks like that of a shorter document, but for its own count.
  bool has_all_pages() const {
    return document.pages > 0 && document.pages >= document.stated_pages;
  }

  // Whether the pages show nothing but what they list.
  bool is_complete() const;
};

// Throws only if the file cannot be read, has too many pages, or the plug-in is missing.
Appearance find_appearance(const ByteSource& file, const Limits& limits);

// The image that is all there is to see on the page, if there is one. `opaque` tells of a soft mask
// whether it hides nothing.
template <typename Opaque>
const ShownImage* sole_image(const ShownPage& page, Opaque opaque) {
  if (page.images != 1 || page.has_marks || page.parts.empty()) return nullptr;
  for (std::size_t i = 1; i < page.parts.size(); ++i) {
    if (!opaque(page.parts[i])) return nullptr;
  }
  return page.parts.data();
}

// Whether the page's sole image, turned upright, is the page.
inline bool is_plain(const ShownPage& page, const ShownImage& sole) {
  return page.is_filled && sole.has_true_shades;
}

// Whether it could be a soft mask that hides nothing, which only its pels can confirm.
bool may_be_opaque_mask(const ShownImage& part);
bool is_all_white(Page page);

// That of the finest images that make up a good part of the page. Nothing if it is no scan.
std::optional<double> scan_resolution(const ShownPage& page);

}  // namespace qcodec::pdf
