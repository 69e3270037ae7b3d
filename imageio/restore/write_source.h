#pragma once

// What a .qci gives the engine, by its kind.

#include <vector>

#include "container/reader.h"
#include "imageio/base/extent.h"

namespace qcodec {

enum class Pels {
  replayed,
  blank,  // Zeros stand in their ranges, and no page or stream is decoded.
};

// Those ranges.
std::vector<Extent> blank_extents(const Reader& qci);

// Writes the source of a file that promises the same file, unchecked.
void write_source(const Reader& qci, ByteSink& output, Workers& workers,
                  Pels pels = Pels::replayed);

}  // namespace qcodec
