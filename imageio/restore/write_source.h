#pragma once

// What a .qci gives the engine, by its kind.

#include "container/reader.h"

namespace qcodec {

enum class Pels {
  replayed,
  blank,  // Zeros stand in their ranges, and no page is decoded.
};

// Writes the source of a file that promises the same file, unchecked.
void write_source(const Reader& qci, ByteSink& output, Workers& workers,
                  Pels pels = Pels::replayed);

}  // namespace qcodec
