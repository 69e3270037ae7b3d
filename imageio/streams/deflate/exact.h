#pragma once

// Exact Deflate: takes a zlib stream apart into its data and a few bytes of corrections, from which
// the same stream can be made again. docs/format/deflate.md specifies how.

#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"

namespace qcodec::deflate {

// The most bytes of data that a byte of a stream can give: two bits for 258.
inline constexpr int kMaxExpansion = 1032;

// `trace` refuses a longer stream, which bounds what forged corrections can make `rebuild` write.
// A flush after every byte stays below it.
constexpr std::uint64_t max_stream_size(std::uint64_t data_size) {
  return 16 * data_size + (1 << 16);
}

// How a stream ends. Real ones have all these endings, and their data is usually sound.
enum class Ending {
  complete,
  wrong_checksum,  // The four bytes are then not counted as part of the stream.
  no_checksum,     // The input ends first.
  no_final_block,  // Likewise. The stream is the blocks that are whole.
};

struct Inflated {
  Bytes data;
  std::size_t stream_size = 0;  // Of the input's bytes, how many belong to the stream.
  Ending ending = Ending::complete;
};

struct Traced : Inflated {
  Bytes corrections;
};

// Reads the zlib stream at the start of `input`. Throws Uncodable if it is broken, or holds more
// than `max_size` bytes or 2 GiB.
Inflated inflate(ByteView input, std::size_t max_size);

// The same, and finds the corrections. This takes about as long as writing the stream did. If the
// data is rows, their size helps with encoders whose output depends on how they were fed.
Traced trace(ByteView input, std::size_t max_size, std::size_t row_size = 0);

// Returns the first `stream_size` bytes of what `trace` was given. Corrections that are not those
// of the data give an Error, or else some other bytes.
Bytes rebuild(ByteView data, ByteView corrections);

}  // namespace qcodec::deflate
