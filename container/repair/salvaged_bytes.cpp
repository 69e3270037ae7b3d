#include "container/repair/salvaged_bytes.h"

#include <algorithm>
#include <map>

#include "container/packed_bytes.h"
#include "container/repair/protection.h"
#include "container/rest_source.h"

namespace qcodec {

namespace {

using Pieces = std::map<std::uint64_t, FoundSection>;  // By number.

std::uint64_t size_within(const ByteSource& file, const Section& section) {
  return std::min(section.payload_size,
                  file.size() - std::min(file.size(), section.payload_offset));
}

Bytes unpack_piece(const ByteSource& file, const Section& section) {
  return unpack_what_is_left(read_unchecked(file, section, 2 * kMaxRestPiece), kMaxRestPiece);
}

// Pieces carry no numbers. So they are counted from the start up to the first gap, and from the end
// back to the last. Those in between have a place only if each gap hides one piece.
Pieces number_pieces(std::span<const FoundSection> found, const RestExtent& extent) {
  const auto total = divide_up<std::uint64_t>(extent.size, kMaxRestPiece);
  const auto end_before = [&](std::size_t i) {
    return i == 0 ? extent.start : found[i - 1].section.end();
  };
  const auto has_gap_before = [&](std::size_t i) {
    return end_before(i) != (i < found.size() ? found[i].section.offset : extent.end);
  };
  std::uint64_t gaps = 0;
  for (std::size_t i = 0; i <= found.size(); ++i) gaps += has_gap_before(i);

  Pieces pieces;
  std::size_t next = 0;
  for (std::uint64_t number = 0; next < found.size() && number < total; ++next, ++number) {
    if (has_gap_before(next)) {
      if (found.size() + gaps != total) break;
      ++number;
    }
    pieces.emplace(number, found[next]);
  }
  for (std::size_t last = found.size(); last > next && !has_gap_before(last); --last) {
    if (found.size() - last < total)
      pieces.emplace(total - 1 - (found.size() - last), found[last - 1]);
  }
  return pieces;
}

std::vector<LostBytes> losses_in(const ByteSource& file, const Pieces& pieces, std::uint64_t size) {
  std::vector<LostBytes> lost;
  std::uint64_t covered = 0;
  for (const auto& [number, piece] : pieces) {
    const std::uint64_t first = std::min(number * kMaxRestPiece, size);
    const std::uint64_t left =
        std::min<std::uint64_t>(unpack_piece(file, piece.section).size(), size - first);
    add_loss(lost, {covered, first - covered});
    if (!piece.intact) add_loss(lost, {first, left, true});
    covered = first + left;
  }
  add_loss(lost, {covered, size - covered});
  return lost;
}

}  // namespace

void add_loss(std::vector<LostBytes>& lost, const LostBytes& loss) {
  if (loss.count == 0) return;
  if (!lost.empty() && lost.back().unverified == loss.unverified &&
      lost.back().first + lost.back().count == loss.first) {
    lost.back().count += loss.count;
  } else {
    lost.push_back(loss);
  }
}

Bytes read_unchecked(const ByteSource& file, const Section& section, std::uint64_t most) {
  const std::uint64_t size = std::min(size_within(file, section), most);
  return size == 0 ? Bytes() : file.read(section.payload_offset, size);
}

SalvagedBytes salvage_stored(const ByteSource& file, const FoundSection& stored,
                             std::span<const std::uint64_t> lost_sectors) {
  Section present = stored.section;
  present.payload_size = size_within(file, present);
  SalvagedBytes result{std::make_unique<PayloadSource>(file, present), {}};
  if (stored.intact) return result;
  const auto in_source = [&](std::uint64_t offset) {
    return std::min(offset - std::min(offset, present.payload_offset), present.payload_size);
  };
  for (const std::uint64_t sector : lost_sectors) {
    const std::uint64_t first = in_source(sector * kSectorSize);
    add_loss(result.lost, {first, in_source((sector + 1) * kSectorSize) - first});
  }
  if (result.lost.empty()) add_loss(result.lost, {0, present.payload_size, true});
  add_loss(result.lost, {present.payload_size, stored.section.payload_size - present.payload_size});
  return result;
}

SalvagedBytes salvage_rest(const ByteSource& file, std::span<const FoundSection> pieces,
                           const std::optional<RestExtent>& extent) {
  // Without the index, nothing tells that the last piece is the last, so none is counted from it.
  RestExtent open_ended{.size = INT64_MAX};
  if (!pieces.empty() && !pieces.front().after_gap)
    open_ended.start = pieces.front().section.offset;
  const Pieces numbered = number_pieces(pieces, extent.value_or(open_ended));
  std::uint64_t size = extent ? extent->size : 0;
  if (!extent && !numbered.empty()) {
    const auto& [number, last] = *numbered.rbegin();
    size = number * kMaxRestPiece + unpack_piece(file, last.section).size();
  }
  const auto unpack = [&file, numbered](std::size_t number, std::size_t piece_size) {
    const auto found = numbered.find(number);
    Bytes bytes = found == numbered.end() ? Bytes() : unpack_piece(file, found->second.section);
    bytes.resize(piece_size);
    return bytes;
  };
  return {std::make_unique<RestSource>(size, unpack), losses_in(file, numbered, size)};
}

}  // namespace qcodec
