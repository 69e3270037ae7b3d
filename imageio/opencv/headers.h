#pragma once

// What OpenCV does not tell of a file, or only after it has allocated the image.

#include <cstdint>

#include "container/byte_stream.h"

namespace qcodec::opencv {

struct Header {
  std::uint64_t width = 0;
  std::uint64_t height = 0;
  int depth = 8;
  bool readable = true;  // Otherwise OpenCV would fail, or change the values.
};

Header jpeg2000_header(const ByteSource& file);
Header webp_header(const ByteSource& file);

// A number of up to 4 bytes.
std::uint32_t little_endian(const ByteSource& file, std::uint64_t offset, int size);

}  // namespace qcodec::opencv
