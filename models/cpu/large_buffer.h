#pragma once

#include <cstddef>
#include <memory>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include "codec/bytes.h"

namespace qcodec {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// Asks for huge pages wherever whole ones fit. Mapping small ones as they are first touched can
// take longer than the work done in them, above all in a virtual machine.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);  // Only a hint, so it may fail.
  }
#endif
}

// Uninitialised memory, in huge pages if it is large.
class LargeBuffer {
 public:
  explicit LargeBuffer(std::size_t bytes) {
    const bool huge = bytes >= kHugePage / 2;
    const std::size_t alignment = huge ? kHugePage : 64;
    const std::size_t size = divide_up(bytes, alignment) * alignment;
    // Aligned by hand, because glibc maps every large aligned block anew instead of reusing it.
    std::size_t space = size + alignment;
    memory_.reset(new std::byte[space]);
    start_ = memory_.get();
    std::align(alignment, size, start_, space);
    prefer_huge_pages(start_, size);
  }

  template <typename T>
  T* as() const {
    return static_cast<T*>(start_);
  }

 private:
  std::unique_ptr<std::byte[]> memory_;
  void* start_;
};

}  // namespace qcodec
