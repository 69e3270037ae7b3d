#pragma once

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

namespace qcodec {

// By default glibc hands each page's buffers back to the system, only to fault them in again for
// the next. That is for a program to change, not a library.
inline void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

}  // namespace qcodec
