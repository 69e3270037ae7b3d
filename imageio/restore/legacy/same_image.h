#pragma once

// Release 1 could promise the "same image": every pel and tag, but compressed afresh.

#include "container/reader.h"

namespace qcodec::legacy {

// Restores a TIFF or PNG of that promise to the empty `output`, and checks its metadata's hash.
void restore_same_image(const Reader& qci, ByteStore& output, Workers& workers);

}  // namespace qcodec::legacy
