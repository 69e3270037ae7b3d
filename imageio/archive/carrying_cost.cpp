#include "imageio/archive/carrying_cost.h"

#include <algorithm>

#include "container/section.h"

namespace qcodec {

namespace {

// As if the extents followed each other.
Bytes read_joined(const ByteSource& source, const std::vector<Extent>& extents, Extent wanted) {
  Bytes bytes;
  for (const Extent& extent : extents) {
    const std::uint64_t skipped = std::min(wanted.offset, extent.size);
    wanted.offset -= skipped;
    const std::uint64_t size = std::min(extent.size - skipped, wanted.size - bytes.size());
    if (size > 0) append(bytes, source.read(extent.offset + skipped, size));
  }
  return bytes;
}

// From up to `count` slices, evenly spread.
std::uint64_t estimate_from_slices(const ByteSource& source, const std::vector<Extent>& extents,
                                   const Packing& packing, std::uint64_t slice,
                                   std::uint64_t count) {
  const std::uint64_t total = total_size(extents);
  count = std::min(count, divide_up(total, slice));
  const std::uint64_t share = divide_up(total, count);
  slice = std::min(slice, share);
  std::uint64_t packed = 0;
  for (std::uint64_t i = 0; i < count; ++i)
    packed +=
        pack_bytes(read_joined(source, extents, {i * share + (share - slice) / 2, slice}), packing)
            .size();
  return packed * share / slice;
}

}  // namespace

std::uint64_t packed_size_estimate(const ByteSource& source, const std::vector<Extent>& extents,
                                   const Packing& packing, std::uint64_t rival) {
  constexpr std::uint64_t kQuickSlice = 32 << 10;
  constexpr std::uint64_t kMostSlices = 16;
  const std::uint64_t total = total_size(extents);
  if (total == 0) return 0;
  // Packing a scan in earnest takes ten times as long as coding it, and a glance tells it apart.
  const std::uint64_t glances = std::clamp<std::uint64_t>(total / kMaxRestPiece, 2, kMostSlices);
  const std::uint64_t quick =
      estimate_from_slices(source, extents, {.zstd_level = 1}, kQuickSlice, glances);
  if (quick > total / 2 && quick > rival + rival / 8) return quick;
  return estimate_from_slices(source, extents, packing, kMaxRestPiece, kMostSlices);
}

}  // namespace qcodec
