#pragma once

// Finds the frames in a range of a file, for each way in which files hold JPEG.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "imageio/jpeg/parser/markers.h"

namespace qcodec::jpeg {

struct Survey {
  std::vector<Frame> frames{};  // In order. The offsets of their scans are those of the file.
  std::uint64_t pels = 0;       // As the headers give them, but no more than the data can hold.
  int samples = 1;
  std::string obstacle{};  // The first reason why something is left out.
};

// A JPEG with its thumbnails, and any that follow close behind it, as in a multi-picture file.
Survey survey_file(const ByteSource& file, Extent extent);

// A strip or a tile of a TIFF.
struct Strip {
  Extent extent;
  int rows = 0;
};

// How a page's strips are to be read.
class StripReader {
 public:
  // Each is a JPEG, which may lack the tables that `tables` has.
  static StripReader with_tables(ByteView tables);

  // Each is bare code, as in old-style TIFF. `header` is a JPEG as far as its scan's code.
  static StripReader with_header(ByteView header);

  Image read(const ByteSource& file, const Strip& strip) const;

 private:
  StripReader(ByteView shared, bool is_bare);

  Image shared_;
  bool is_bare_;
};

// The strips must be in the order of the file. Those that are alike become one frame, with each
// below the last.
Survey survey_strips(const ByteSource& file, std::span<const Strip> strips,
                     const StripReader& reader);

}  // namespace qcodec::jpeg
