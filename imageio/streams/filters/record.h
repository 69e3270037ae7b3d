#pragma once

// A record gives a stretch of a source: some layers of filters, perhaps none, and their data.

#include <cstdint>
#include <string>
#include <vector>

#include "imageio/streams/filters/chain.h"

namespace qcodec {

// The format's bound on a record, and on what each of its filters gives.
inline constexpr std::size_t kMaxRecord = 1 << 25;

Bytes write_record(const Layers& layers, ByteView data);

// Of the stretch that it gives.
std::uint64_t stretch_size(ByteView record);

// The stretch.
Bytes replay_record(ByteView record);

}  // namespace qcodec
