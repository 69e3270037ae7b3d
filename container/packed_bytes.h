#pragma once

// Bytes that are not pels: their count, a coder, and what the `bytes` model made of them with it.

#include <cstdint>
#include <optional>

#include "codec/bytes.h"
#include "codec/coder_id.h"

namespace qcodec {

Bytes pack_bytes(ByteView bytes, std::optional<CoderId> coder = {});
Bytes unpack_bytes(ByteView packed, std::uint64_t max_size);

}  // namespace qcodec
