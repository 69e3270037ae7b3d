#pragma once

// The double-adaptive model of Langdon and Rissanen, for bytes of any kind. It learns which byte
// values are worth conditioning the next byte on, and at the same time what follows each of them.

#include <cstddef>

#include "codec/bytes.h"
#include "codec/coder_id.h"

namespace qcodec {

inline constexpr CoderId kDefaultByteCoder = CoderId::multirate24;

// The patent's parameters. They are not recorded: the decoder must be given the same.
struct ByteModelSettings {
  int max_states = 257;      // k, with the lump state: 1 is order 0, and 257 can reach order 1.
  int promotion_count = 50;  // M: a value gets its own state when it has occurred so often.
  int run_threshold = 3;     // r: run mode begins after so many equal bytes. 0 is never.
  std::size_t restart = 0;   // The model starts afresh every so many bytes. 0 is never.
};

// Takes any binary coder. The result is at most one byte longer than `data`, whose size the caller
// must keep.
Bytes encode_bytes(ByteView data, CoderId coder, const ByteModelSettings& settings = {});

// Throws if `code` is cut short or does not hold `size` bytes.
Bytes decode_bytes(ByteView code, std::size_t size, CoderId coder,
                   const ByteModelSettings& settings = {});

}  // namespace qcodec
