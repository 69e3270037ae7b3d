#pragma once

// ASCIIHexDecode and ASCII85Decode. The corrections give the encoder's style, and where it put
// white space. The decoders leave FilterTrace::size to the caller.

#include "imageio/streams/filters/filter.h"

namespace qcodec {

FilterTrace undo_hex(ByteView text);
FilterTrace undo_ascii85(ByteView text);

// Each stops soon after `max_size` bytes.
Bytes apply_hex(ByteView data, ByteView corrections, std::size_t max_size);
Bytes apply_ascii85(ByteView data, ByteView corrections, std::size_t max_size);

}  // namespace qcodec
