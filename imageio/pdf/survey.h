#pragma once

// A PDF's streams, and the scans among them.

#include <cstdint>
#include <map>
#include <string_view>
#include <vector>

#include "imageio/pdf/stream.h"

namespace qcodec::pdf {

struct Survey {
  std::map<std::uint64_t, Stream> streams;  // By offset. They do not overlap.

  // The pages of the .qci. First come the XObjects of one component, which were all that release 2
  // numbered, then those in colour, and then inline images: each in the order of their drawing.
  std::vector<Scan> scans;
  std::size_t gray_scans = 0;  // How many are of the first kind.

  std::string_view remainder = kNotImages;  // What lies outside the streams.
  std::uint32_t page_count = 0;             // The PDF's own. 0 if it is not known.
  Notices notices;
};

// Whatever is wrong with the PDF gives a notice, and fewer streams. Throws only if the file cannot
// be read, has too many scans, or the plug-in is missing.
Survey survey(const ByteSource& file, const Limits& limits);

}  // namespace qcodec::pdf
