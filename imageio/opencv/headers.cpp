#include "imageio/opencv/headers.h"

#include "codec/compiler.h"

namespace qcodec::opencv {

namespace {

std::uint32_t big_endian32(const ByteSource& file, std::uint64_t offset) {
  return byte_swap(little_endian(file, offset, 4));
}

}  // namespace

std::uint32_t little_endian(const ByteSource& file, std::uint64_t offset, int size) {
  std::uint8_t bytes[4] = {};
  file.read(offset, ByteSpan(bytes, size));
  return load_little_endian<std::uint32_t>(bytes);
}

Header webp_header(const ByteSource& file) {
  if (file.size() - 8 < little_endian(file, 4, 4)) throw_damaged("the WebP file is cut short");
  switch (little_endian(file, 15, 1)) {
    case 'X': {
      const bool animated = (little_endian(file, 20, 1) & 2) != 0;
      return {little_endian(file, 24, 3) + 1, little_endian(file, 27, 3) + 1, 8, !animated};
    }
    case 'L': {
      const std::uint32_t sides = little_endian(file, 21, 4);
      return {(sides & 0x3FFF) + 1, (sides >> 14 & 0x3FFF) + 1};
    }
    default:
      return {little_endian(file, 26, 2) & 0x3FFF, little_endian(file, 28, 2) & 0x3FFF};
  }
}

// A code stream starts with its SIZ segment, and either is the file or lies in one of its boxes.
Header jpeg2000_header(const ByteSource& file) {
  constexpr std::uint32_t kCodeStreamStart = 0xFF4FFF51;
  constexpr std::uint32_t kCodeStreamBox = 0x6A703263;  // "jp2c"
  std::uint64_t at = 0;
  while (big_endian32(file, at) != kCodeStreamStart) {
    const bool is_long = big_endian32(file, at) == 1;
    const std::uint32_t length = big_endian32(file, is_long ? at + 12 : at);
    const std::uint32_t to_contents = is_long ? 16 : 8;
    const bool is_code_stream = big_endian32(file, at + 4) == kCodeStreamBox;
    if (!is_code_stream && length < to_contents) throw_damaged("a JPEG 2000 box is broken");
    at += is_code_stream ? to_contents : length;
  }
  // Each component has a byte for its sign and depth, and two for its subsampling.
  const std::uint32_t components = big_endian32(file, at + 38) & 0xFFFF;
  const auto component = [&](int index) { return little_endian(file, at + 42 + 3 * index, 3); };
  const int depth = static_cast<int>(component(0) & 0x7F) + 1;
  const std::uint32_t plain = 0x010100 + depth - 1;
  const bool rgb = components == 3 && component(1) == plain && component(2) == plain;
  return {big_endian32(file, at + 8) - big_endian32(file, at + 16),
          big_endian32(file, at + 12) - big_endian32(file, at + 20), depth,
          (components == 1 || rgb) && component(0) == plain && depth >= 8 && depth <= 16};
}

}  // namespace qcodec::opencv
