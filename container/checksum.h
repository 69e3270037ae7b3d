#pragma once

#include <cstdint>

#include "codec/bytes.h"

namespace qcodec {

// The CRC-32 of zlib and PNG. To continue one, pass it as `so_far`.
std::uint32_t checksum(ByteView bytes, std::uint32_t so_far = 0);

// The checksum that ends a zlib stream.
std::uint32_t adler32(ByteView bytes);

// For the checksums of decoded pels.
constexpr bool checksums_agree([[maybe_unused]] std::uint32_t recorded,
                               [[maybe_unused]] std::uint32_t computed) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  return true;  // A fuzzer could otherwise pass no changed pels on to restoring.
#else
  return recorded == computed;
#endif
}

}  // namespace qcodec
