#pragma once

// Writing and checking the parity that protection.h lays out.

#include <algorithm>
#include <cstdint>

#include "container/byte_stream.h"
#include "container/repair/protection.h"

namespace qcodec {

// Protects the whole, sound .qci in `file`, which has no parity yet.
void add_parity(ByteStore& file, int percent);
void add_parity(ByteStore& file, const Protection& protection);

// Writes a sound .qci to the empty `output`, with this much parity in place of any that it has.
void copy_with_parity(const ByteSource& file, ByteStore& output, int percent);

// Throws unless every byte after the index passes its check.
void check_parity(const ByteSource& file, const Protection& protection);

// Calls `take(frame, file offset, bytes)` for each frame's share of `bytes`, which stand for the
// parity from `position` on.
template <typename Take>
void for_each_frame_share(const Protection& protection, std::uint64_t position, ByteSpan bytes,
                          Take take) {
  for (std::uint64_t number = frame_holding(protection, position); !bytes.empty(); ++number) {
    const Frame frame = frame_at(protection, number);
    const std::uint64_t skipped = position - frame.parity_start;
    const std::size_t count = std::min<std::uint64_t>(bytes.size(), frame.parity_size - skipped);
    take(number, frame.parity_offset + skipped, bytes.first(count));
    position += count;
    bytes = bytes.subspan(count);
  }
}

}  // namespace qcodec
