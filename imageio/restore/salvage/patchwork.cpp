#include "imageio/restore/salvage/patchwork.h"

#include <algorithm>

#include "imageio/restore/ranges.h"

namespace qcodec {

void Patchwork::place(std::uint64_t offset, ByteView bytes, bool unverified) {
  const Extent extent{offset, bytes.size()};
  if (bytes.empty() || !extent.within(most_size_)) return;
  const auto next = patches_.lower_bound(extent.end());
  if (next != patches_.begin() && std::prev(next)->second.end > offset) return;
  patches_.emplace(offset, Patch{extent.end(), unverified});
  if (offset < output_.size()) return output_.write_at(offset, bytes);
  write_zeros(offset - output_.size(), output_);
  output_.write(bytes);
}

std::vector<LostBytes> Patchwork::finish(std::uint64_t size) {
  std::vector<LostBytes> lost;
  std::uint64_t covered = 0;
  for (const auto& [offset, patch] : patches_) {
    add_loss(lost, {covered, offset - covered});
    if (patch.unverified) add_loss(lost, {offset, patch.end - offset, true});
    covered = patch.end;
  }
  add_loss(lost, {covered, size - std::min(size, covered)});
  write_zeros(std::min(size, most_size_) - std::min(size, covered), output_);
  return lost;
}

}  // namespace qcodec
