#pragma once

#include <cstdint>
#include <string_view>

#include "container/byte_stream.h"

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
  // These are known only so that an error can say what a file is.
  pdf,
  jpeg,
  gif,
  qci,
};

// Judges by content alone.
Format sniff(const ByteSource& file);

// "TIFF", "JPEG 2000", ...
std::string_view name(Format format);

// Whether this layer reads and restores the format's pels by itself.
constexpr bool is_native(Format format) {
  return format == Format::tiff || format == Format::png || format == Format::pnm;
}

// Whether the format's pels are read and written by a higher layer, through OpenCV.
constexpr bool is_imported(Format format) {
  return format == Format::bmp || format == Format::jpeg2000 || format == Format::webp;
}

// Throws the error for a file that is not the `wanted` kind ("an image", say), saying what it is.
[[noreturn]] void throw_wrong_format(const ByteSource& file, std::string_view wanted);

}  // namespace qcodec
