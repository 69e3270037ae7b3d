#pragma once

#include <cstddef>
#include <memory>

#include "codec/bytes.h"
#include "models/cpu/host.h"

namespace qcodec {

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
