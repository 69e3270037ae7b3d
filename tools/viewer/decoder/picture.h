#pragma once

// A page as the worker takes it.

#include <string>
#include <vector>

#include "container/page.h"

namespace qcodec::viewer {

// A whole JPEG, and its place on the page.
struct JpegPiece {
  int x = 0;
  int y = 0;
  Bytes bytes;
};

struct Picture {
  enum class Form {
    rows,    // As PNG has them.
    jpegs,   // For the browser to decode.
    source,  // The page is the source, or else the one of `jpegs` that stands in for it.
  };

  Form form = Form::source;
  PageInfo info{};
  int depth = 8;
  int channels = 1;
  Bytes rows{};
  std::vector<JpegPiece> jpegs{};
  int lost_rows = 0;
  int doubtful_rows = 0;   // They were decoded from damaged code.
  bool has_holes = false;  // Its bytes may have some, in rows that are not known.
  std::vector<std::string> notices{};
};

// In gray or RGB, with 0 for black and any alpha plain. `info` keeps the samples' own range. Throws
// Uncodable if only the source knows what its colours mean.
Picture picture_of(Page page);

}  // namespace qcodec::viewer
