#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>

#include "models/cpu/large_buffer.h"

namespace qcodec {

// A table of megabytes, value-initialised, for reading at random. It lies in huge pages: with
// small ones, finding the page takes longer than fetching the entry.
template <typename Entry>
class LargeTable {
 public:
  explicit LargeTable(std::size_t size) : buffer_(size * sizeof(Entry)) {
    static_assert(std::is_trivially_destructible_v<Entry>);
    std::uninitialized_value_construct_n(buffer_.as<Entry>(), size);
  }

  Entry& operator[](std::size_t index) { return buffer_.as<Entry>()[index]; }

 private:
  LargeBuffer buffer_;
};

}  // namespace qcodec
