#include "container/rest_source.h"

#include <algorithm>

#include "container/packed_bytes.h"
#include "container/writer.h"

namespace qcodec {

RestSource::RestSource(const ByteSource& file, std::vector<Section> pieces, std::uint64_t size)
    : file_(file), pieces_(std::move(pieces)), size_(size) {
  if (pieces_.size() != divide_up<std::uint64_t>(size_, kMaxRestPiece)) {
    throw_damaged("the rest of the source does not match the index");
  }
}

void RestSource::read_checked(std::uint64_t offset, ByteSpan destination) const {
  const std::lock_guard lock(mutex_);
  while (!destination.empty()) {
    const ByteView from = ByteView(piece(offset / kMaxRestPiece)).subspan(offset % kMaxRestPiece);
    const std::size_t count = std::min(from.size(), destination.size());
    std::ranges::copy(from.first(count), destination.begin());
    destination = destination.subspan(count);
    offset += count;
  }
}

const Bytes& RestSource::piece(std::size_t number) const {
  constexpr std::size_t kPiecesKept = 8;
  for (const auto& [kept, bytes] : recent_) {
    if (kept == number) return bytes;
  }
  const std::uint64_t size = std::min<std::uint64_t>(size_ - number * kMaxRestPiece, kMaxRestPiece);
  Bytes bytes = unpack_bytes(read_payload(file_, pieces_[number]), size);
  if (bytes.size() != size) throw_damaged("a piece of the rest of the source is too short");
  if (recent_.size() == kPiecesKept) recent_.pop_front();
  return recent_.emplace_back(number, std::move(bytes)).second;
}

}  // namespace qcodec
