#pragma once

#include "tools/reference/conventions.h"

namespace reference {

// The CRC-32 of zlib and PNG.
std::uint32_t crc32(View bytes);

// The 32 bytes of SHA-256 (FIPS 180-4).
Bytes sha256(View bytes);

}  // namespace reference
