#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace qcodec {

// A stretch of a file.
struct Extent {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;

  std::uint64_t end() const { return offset + size; }
  bool within(std::uint64_t file_size) const {
    return offset <= file_size && size <= file_size - offset;
  }
};

inline std::uint64_t total_size(const std::vector<Extent>& extents) {
  std::uint64_t size = 0;
  for (const Extent& extent : extents) size += extent.size;
  return size;
}

// Joins `extent` to the last where they touch, which keeps the list of a many-strip file short.
inline void add_extent(std::vector<Extent>& extents, Extent extent) {
  if (!extents.empty() && extents.back().end() == extent.offset) {
    extents.back().size += extent.size;
  } else if (extent.size > 0) {
    extents.push_back(extent);
  }
}

// What `extents` leave of a file, in order.
inline std::vector<Extent> gaps_between(std::vector<Extent> extents, std::uint64_t file_size) {
  std::ranges::sort(extents, {}, &Extent::offset);
  std::vector<Extent> gaps;
  std::uint64_t position = 0;
  for (const Extent& extent : extents) {
    if (extent.offset > position) gaps.push_back({position, extent.offset - position});
    position = std::max(position, extent.end());
  }
  if (position < file_size) gaps.push_back({position, file_size - position});
  return gaps;
}

}  // namespace qcodec
