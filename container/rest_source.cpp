#include "container/rest_source.h"

#include <algorithm>

#include "container/packed_bytes.h"

namespace qcodec {

RestSource::RestSource(const ByteSource& file, std::vector<Section> pieces, std::uint64_t size)
    : size_(size) {
  if (pieces.size() != divide_up<std::uint64_t>(size, kMaxRestPiece)) {
    throw_damaged("the rest of the source does not match the index");
  }
  unpack_ = [&file, sections = std::move(pieces)](std::size_t number, std::size_t piece_size) {
    Bytes bytes = unpack_bytes(read_payload(file, sections[number]), piece_size);
    if (bytes.size() != piece_size) throw_damaged("a piece of the rest of the source is too short");
    return bytes;
  };
}

void RestSource::read_checked(std::uint64_t offset, ByteSpan destination) const {
  const std::scoped_lock lock(mutex_);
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
  const std::uint64_t left = size_ - std::uint64_t{number} * kMaxRestPiece;
  Bytes bytes = unpack_(number, std::min<std::uint64_t>(left, kMaxRestPiece));
  if (recent_.size() == kPiecesKept) recent_.pop_front();
  return recent_.emplace_back(number, std::move(bytes)).second;
}

}  // namespace qcodec
