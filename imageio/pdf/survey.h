#pragma once

// What qpdf finds in a PDF, in our own terms.

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

#include "imageio/pdf/scan.h"

namespace qcodec::pdf {

// What a stream is, should its bytes have to be carried. `info` shows these words.
inline constexpr std::string_view kNotImages = "text, fonts and structure";

struct Stream {
  Extent extent;
  std::vector<Filter> filters;  // Those that we can undo, up to the first that we cannot.
  std::string_view content = kNotImages;
  bool holds_jpeg = false;  // Beneath those filters.
};

struct Survey {
  std::map<std::uint64_t, Stream> streams;  // By offset. They do not overlap.
  std::vector<Scan> scans;                  // In the order of the pages.
  std::string_view beside_scans;            // The first thing that is, or may hide, another image.
  std::string_view remainder = kNotImages;  // What lies outside the streams.
  std::uint32_t page_count = 0;             // The PDF's own. 0 if it is not known.
  Notices notices;
};

// Whatever is wrong with the PDF gives a notice, and fewer streams. Throws only if the file cannot
// be read, has too many scans, or the plug-in is missing.
Survey survey(const ByteSource& file, const Limits& limits);

}  // namespace qcodec::pdf
