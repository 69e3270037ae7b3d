#pragma once

// A stream that the plug-in has found, in our own terms.

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "imageio/pdf/scan.h"

namespace qcodec::pdf {

// What a stream is, should its bytes have to be carried. `info` shows these words.
inline constexpr std::string_view kNotImages = "text, fonts and structure";
inline constexpr std::string_view kIrregularImages = "irregular images";

struct Stream {
  Extent extent;
  std::vector<Filter> filters;  // Those that we can undo, up to the first that we cannot.
  std::string_view content = kNotImages;
  bool holds_jpeg = false;  // Beneath those filters.
};

struct FoundStream {
  Stream stream;  // For an inline image in a stream without filters, only the image's own bytes.
  std::optional<Scan> scan{};  // If its dictionary is that of an image which we can read.
};

// The entry's offsets count from `origin`.
FoundStream understand(const plugin::StreamEntry& entry, std::uint64_t origin);

}  // namespace qcodec::pdf
