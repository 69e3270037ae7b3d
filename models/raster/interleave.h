#pragma once

// Between planes, and pels whose two to four samples follow each other.

#include <cstddef>
#include <cstdint>
#include <span>

#include "models/cpu/vector_target.h"

namespace qcodec {

// Sample is std::uint8_t or std::uint16_t.
template <typename Sample>
void split_pels(const Sample* pels, std::size_t count, std::span<Sample* const> planes,
                VectorTarget target = best_vector_target());

template <typename Sample>
void join_pels(std::span<const Sample* const> planes, std::size_t count, Sample* pels,
               VectorTarget target = best_vector_target());

}  // namespace qcodec
