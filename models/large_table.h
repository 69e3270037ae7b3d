#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

#include "codec/bytes.h"

namespace qcodec {

// A table of megabytes, all zeros at first, for reading at random. It asks for huge pages: with
// small ones, finding the page takes longer than fetching the entry.
template <typename Entry>
class LargeTable {
 public:
  explicit LargeTable(std::size_t size) {
    const std::size_t bytes = divide_up(size * sizeof(Entry), kHugePage) * kHugePage;
    entries_.reset(static_cast<Entry*>(::operator new(bytes, kAlignment)));
#ifdef MADV_HUGEPAGE
    // Only a hint, so failure does not matter.
    if (size * sizeof(Entry) >= kHugePage / 2) madvise(entries_.get(), bytes, MADV_HUGEPAGE);
#endif
    std::uninitialized_value_construct_n(entries_.get(), size);
  }

  Entry& operator[](std::size_t index) { return entries_.get()[index]; }

 private:
  static_assert(std::is_trivially_destructible_v<Entry>);

  static constexpr std::size_t kHugePage = std::size_t{2} << 20;
  static constexpr std::align_val_t kAlignment{kHugePage};

  struct Release {
    void operator()(Entry* entries) const { ::operator delete(entries, kAlignment); }
  };

  std::unique_ptr<Entry, Release> entries_;
};

}  // namespace qcodec
