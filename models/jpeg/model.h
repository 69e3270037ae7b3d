#pragma once

// The models for a JPEG's quantised coefficients. See docs/format/jpeg-models.md.

#include <cstdint>

#include "codec/bytes.h"
#include "models/cpu/vector_target.h"
#include "models/jpeg/coefficients.h"

namespace qcodec::jpeg {

// Files record these numbers.
enum class Model : std::uint8_t { fast = 0, best = 1 };

// The slab must keep to the ranges that coefficients.h states.
Bytes encode(const Slab& slab, Model model, VectorTarget target = best_vector_target());

// Throws if the code is cut short or too long. Other damage may give a wrong slab, but one that
// keeps to the stated ranges. Memory is a few bytes for each block of `shape`, and about 300 for
// each that the code says is busy.
Slab decode(ByteView code, const SlabShape& shape, Model model,
            VectorTarget target = best_vector_target());

}  // namespace qcodec::jpeg
