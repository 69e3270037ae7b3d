#pragma once

// A group is a chain of bilevel pages, each coded with the model's memory of those before it. Each
// page's header says how far back the one that it follows lies.

#include <cstddef>
#include <cstdint>

#include "container/model_table.h"
#include "container/plane_coding.h"

namespace qcodec {

// A group's last page lies less than this after its first.
inline constexpr std::size_t kMaxGroupSpan = 4096;

// For the first plane of a page.
inline bool can_join_group(const PlaneCoding& coding, const RasterShape& shape) {
  return has_memory(coding.model) && shape.bilevel() && coding.stripe_count(shape) == 1;
}

// Keeps a group within the format's bounds, which are those of a reader's memory.
class GroupExtent {
 public:
  GroupExtent(std::size_t page, const RasterShape& shape)
      : first_(page), last_(page), bytes_(shape.bytes()) {}

  std::size_t last() const { return last_; }

  bool admits(std::size_t page, const RasterShape& shape) const {
    return page - first_ < kMaxGroupSpan && bytes_ + shape.bytes() <= kMaxBytes;
  }

  void add(std::size_t page, const RasterShape& shape) {
    last_ = page;
    bytes_ += shape.bytes();
  }

 private:
  static constexpr std::uint64_t kMaxBytes = std::uint64_t{80} << 20;

  std::size_t first_;
  std::size_t last_;
  std::uint64_t bytes_;
};

}  // namespace qcodec
