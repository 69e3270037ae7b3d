#pragma once

// Takes a component's active blocks through a network's steps, many at a time.

#include <cstddef>
#include <vector>

#include "models/cpu/vector_target.h"
#include "models/jpeg/canvas.h"
#include "models/jpeg/coefficients.h"
#include "models/jpeg/design.h"
#include "models/jpeg/value_coder.h"

namespace qcodec::jpeg {

// The most blocks of a wave that go through the steps together.
inline constexpr int kBatchSize = 256;

void encode_blocks(const BlockPlane& plane, Canvas& canvas, const Design& design, ValueCoder& coder,
                   VectorTarget target);

// Returns the blocks by seat, each with its DC.
std::vector<Block> decode_blocks(Canvas& canvas, const Design& design, ValueCoder& coder,
                                 VectorTarget target);

}  // namespace qcodec::jpeg
