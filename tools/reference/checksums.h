#pragma once

#include "tools/reference/conventions.h"

namespace reference {

// The CRC-32 of zlib and PNG.
std::uint32_t crc32(View bytes);

// The checksum of a zlib stream (RFC 1950).
std::uint32_t adler32(View bytes);

// The 32 bytes of SHA-256 (FIPS 180-4).
Bytes sha256(View bytes);

}  // namespace reference
