#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "container/byte_stream.h"
#include "imageio/base/format.h"

namespace qcodec::viewer {

// What is known of a .qci before any page is decoded.
struct Contents {
  std::size_t pages = 0;
  std::optional<Format> format{};    // Of the source.
  std::optional<Promise> promise{};  // Nothing if the index is lost.
  Bytes source_start{};              // Of one that is held whole.
  std::string description{};

  void note_start(const ByteSource& source) {
    source_start = source.read(0, std::min<std::uint64_t>(source.size(), 1024));
  }
};

}  // namespace qcodec::viewer
