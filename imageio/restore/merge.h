#pragma once

// The one engine that restores every format.

#include <vector>

#include "imageio/restore/ranges.h"

namespace qcodec {

// Writes a source of `size` bytes from front to back. The parts are made in parallel, a few at a
// time. Throws if their ranges overlap, or they and the rest do not add up.
void merge(std::vector<Part> parts, Rest& rest, std::uint64_t size, ByteSink& output,
           Workers& workers);

}  // namespace qcodec
