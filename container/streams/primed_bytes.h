#pragma once

// Short records, packed by Zstandard as if they followed the usual segments of a JPEG and then
// some `known` bytes. What they repeat of those costs next to nothing.

#include "codec/bytes.h"
#include "container/options.h"

namespace qcodec {

Bytes pack_primed(ByteView bytes, ByteView known, bool best);
Bytes unpack_primed(ByteView packed, ByteView known, const Limits& limits);

}  // namespace qcodec
