#pragma once

// Restores the sources that are made of strips, TIFF and PNM. The caller checks the hashes.

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/reader.h"
#include "container/workers.h"

namespace qcodec {

// For the same file: merges the pages' strips with the rest, from front to back.
void merge_strips(const Reader& reader, ByteSink& output, Workers& workers, const Limits& limits);

// For the same image: puts the pages' strips into an output that holds the rest at its offsets.
void place_strips(const Reader& reader, ByteStore& output, Workers& workers, const Limits& limits);

}  // namespace qcodec
