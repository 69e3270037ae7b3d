#pragma once

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <array>
#include <cstdlib>

#include "models/cpu/large_buffer.h"

namespace qcodec {

// By default glibc hands each page's buffers back to the system, only to fault them in again for
// the next. That is for a program to change, not a library.
inline void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);

  // A large page's code is many buffers, each too small to ask for huge pages. So the part of the
  // heap that is kept asks for them once. It costs nothing until it is used.
  constexpr std::size_t kBlockSize = 15 << 20;
  const std::array blocks = {std::malloc(kBlockSize), std::malloc(kBlockSize)};
  for (void* const block : blocks) {
    if (block != nullptr) prefer_huge_pages(block, kBlockSize);
    std::free(block);
  }
#endif
}

}  // namespace qcodec
