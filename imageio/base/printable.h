#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "codec/bytes.h"

namespace qcodec {

// Text that is safe on a terminal. Control characters, marks that reorder text and bytes that are
// not UTF-8 become \xNN, byte by byte.
std::string printable(std::string_view text);

// Text that JSON can hold. Only bytes that are not UTF-8 become \xNN.
std::string valid_utf8(std::string_view text);

// The same for a name, which must not come out like another. So a backslash that would be read as
// the start of such an escape, or of \x5c, becomes \x5c.
std::string distinct_utf8(std::string_view name);

// For instance "812 B" or "4.31 MB".
std::string printable_size(std::uint64_t bytes);

std::string to_hex(ByteView bytes);

}  // namespace qcodec
