#pragma once

#include <cstddef>
#include <memory>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include "codec/bytes.h"

namespace qcodec {

// Uninitialised memory that asks for huge pages if it is large. Mapping small ones as they are
// first touched can take longer than the work done in them, above all in a virtual machine.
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
#ifdef MADV_HUGEPAGE
    if (huge) madvise(start_, size, MADV_HUGEPAGE);  // Only a hint, so failure does not matter.
#endif
  }

  template <typename T>
  T* as() const {
    return static_cast<T*>(start_);
  }

 private:
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  std::unique_ptr<std::byte[]> memory_;
  void* start_;
};

}  // namespace qcodec
