#pragma once

// JBIG2's numbers have their highest byte first.

#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"
#include "codec/compiler.h"
#include "imageio/base/uncodable.h"

namespace qcodec::jbig2 {

inline void put32(Bytes& bytes, std::uint32_t value) {
  append_little_endian(bytes, byte_swap<std::uint32_t>(value));
}

// Each of these takes from the front of `bytes`, and throws Uncodable if there are too few.
inline ByteView take_bytes(ByteView& bytes, std::uint64_t count) {
  if (count > bytes.size()) throw_bad_data("a JBIG2 segment ends early");
  const ByteView taken = bytes.first(count);
  bytes = bytes.subspan(count);
  return taken;
}

inline std::uint32_t take_number(ByteView& bytes, std::size_t size) {
  std::uint32_t value = 0;
  for (const std::uint8_t byte : take_bytes(bytes, size)) value = value << 8 | byte;
  return value;
}

}  // namespace qcodec::jbig2
