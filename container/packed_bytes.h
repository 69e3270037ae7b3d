#pragma once

// Bytes that are not pels: their count, a coder, and what the `bytes` model made of them with it,
// or else a Zstandard frame.

#include <cstdint>
#include <optional>

#include "codec/bytes.h"
#include "codec/coder_id.h"
#include "container/format_version.h"

namespace qcodec {

struct Packing {
  std::optional<CoderId> coder{};  // If given, the `bytes` model is used whatever the size.
  int zstd_level = 3;
};

Bytes pack_bytes(ByteView bytes, const Packing& packing = {});
Bytes unpack_bytes(ByteView packed, std::uint64_t max_size);

// As many bytes as damaged ones still give, from the start. Some of them may be wrong.
Bytes unpack_what_is_left(ByteView packed, std::uint64_t max_size);

std::uint64_t unpacked_size(ByteView packed);

// The first version of the format that can unpack them.
FormatVersion version_of_packed(ByteView packed);

}  // namespace qcodec
