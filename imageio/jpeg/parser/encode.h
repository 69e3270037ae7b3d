#pragma once

// From a JPEG's bytes to an outline and coded slabs.

#include <functional>

#include "container/options.h"
#include "container/workers.h"
#include "imageio/jpeg/parser/survey.h"

namespace qcodec::jpeg {

// For the bytes of `extent`, in which the frames lie. Cuts them into slabs.
Outline make_outline(const ByteSource& file, Extent extent, std::vector<Frame> frames, Model model);

// Passes each coded slab to `take`, in order. The outline's bytes are at `start` in the file.
// Returns whether all the code was sound.
bool encode_slabs(const ByteSource& file, std::uint64_t start, const Outline& outline,
                  VectorTarget target, const std::function<void(ByteView)>& take, Workers& workers);

}  // namespace qcodec::jpeg
