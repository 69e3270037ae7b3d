#include "container/repair/patched_file.h"

#include <algorithm>

#include "container/repair/protection.h"

namespace qcodec {

void PatchedFile::replace_sector(std::uint64_t number, ByteView bytes) {
  sectors_[number * kSectorSize] = scratch_.size();
  scratch_.write(bytes);
}

void PatchedFile::flip(std::uint64_t offset, std::uint8_t bits) {
  flips_[offset] ^= bits;
  if (flips_[offset] == 0) flips_.erase(offset);
}

void PatchedFile::overwrite(std::uint64_t offset, ByteView bytes) {
  const Bytes before = read(offset, bytes.size());
  for (std::size_t i = 0; i < bytes.size(); ++i) flip(offset + i, before[i] ^ bytes[i]);
}

void PatchedFile::read_checked(std::uint64_t offset, ByteSpan destination) const {
  const std::uint64_t end = offset + destination.size();
  const std::uint64_t present = std::clamp(file_.size(), offset, end) - offset;
  if (present > 0) file_.read(offset, destination.first(present));
  std::ranges::fill(destination.subspan(present), 0);

  for (auto sector = sectors_.lower_bound(offset - offset % kSectorSize);
       sector != sectors_.end() && sector->first < end; ++sector) {
    const std::uint64_t from = std::max(offset, sector->first);
    const std::uint64_t to = std::min(end, sector->first + kSectorSize);
    scratch_.read(sector->second + from - sector->first,
                  destination.subspan(from - offset, to - from));
  }
  for (auto byte = flips_.lower_bound(offset); byte != flips_.end() && byte->first < end; ++byte) {
    destination[byte->first - offset] ^= byte->second;
  }
}

}  // namespace qcodec
