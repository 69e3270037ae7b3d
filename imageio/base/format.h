#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "codec/error.h"
#include "container/source_info.h"

namespace qcodec {

// The values are recorded in files, as SourceInfo::format.
enum class Format : std::uint8_t {
  pels,   // No file: the pages came through the API.
  bytes,  // Of no kind that we know.
  tiff,
  png,
  pnm,
  bmp,
  jpeg2000,
  webp,
  pdf,
  jpeg,
  gif,
  qci,
};

inline constexpr std::array<std::string_view, 12> kFormatNames = {
    "pels",      "bytes", "TIFF", "PNG",  "PNM", "BMP",
    "JPEG 2000", "WebP",  "PDF",  "JPEG", "GIF", ".qci"};

constexpr std::string_view name(Format format) {
  return kFormatNames[static_cast<std::size_t>(format)];
}

// Throws if only a later release knows the format.
inline Format recorded_format(const SourceInfo& source) {
  if (source.format >= kFormatNames.size())
    throw_too_new("source format " + std::to_string(source.format));
  return Format{source.format};
}

// As users are told it: release 1's "same image" of other formats than TIFF and PNG is same pels.
inline Promise promise_of(const SourceInfo& source) {
  const Format format = recorded_format(source);
  const bool keeps_tags = format == Format::tiff || format == Format::png;
  return source.promise == Promise::same_image && !keeps_tags ? Promise::same_pels : source.promise;
}

}  // namespace qcodec
