#include "imageio/os/heap.h"

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <cstdlib>

#include "models/cpu/host.h"

namespace qcodec {

// By default glibc hands each page's buffers back to the system, only to fault them in again for
// the next.
void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  constexpr int kLargestReused = 64 << 20;  // Enough for a gray A4 page at 600 dpi.
  if (mallopt(M_MMAP_THRESHOLD, kLargestReused) == 0) return;  // An old glibc allows less.
  mallopt(M_TRIM_THRESHOLD, 2 * kLargestReused);

  // A large page's code is many buffers, each too small to ask for huge pages. So the start of the
  // heap asks for them once, which costs nothing until it is used.
  constexpr std::size_t kBlockSize = kLargestReused - kHugePage;
  if (void* const block = std::malloc(kBlockSize)) {
    prefer_huge_pages(block, kBlockSize);
    std::free(block);
  }
#endif
}

// glibc gives each thread a heap of its own, which grows a small page at a time. A few threads lose
// less by waiting for each other.
void share_heap_if_few([[maybe_unused]] unsigned threads) {
#ifdef M_ARENA_MAX
  constexpr unsigned kFewThreads = 4;
  if (threads <= kFewThreads) mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace qcodec
