#pragma once

#include <cstdint>
#include <vector>

#include "container/byte_stream.h"
#include "container/packed_bytes.h"
#include "imageio/base/extent.h"

namespace qcodec {

// About what these bytes of the source would take in the rest. A screenshot repeats itself, which
// packing finds and the gray models do not. The answer is rough where it is clearly above `rival`.
std::uint64_t packed_size_estimate(const ByteSource& source, const std::vector<Extent>& extents,
                                   const Packing& packing, std::uint64_t rival);

}  // namespace qcodec
