#pragma once

#include <cstdint>

#include "codec/bytes.h"

namespace qcodec {

// How many bytes LZW code gives before it ends or goes wrong. See RowFormat::late_change.
std::uint64_t lzw_data_size(ByteView code, bool late_change);

}  // namespace qcodec
