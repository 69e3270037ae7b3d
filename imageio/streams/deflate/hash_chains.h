#pragma once

// What all match finders are made of.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

#include "codec/bytes.h"
#include "imageio/streams/deflate/block.h"

namespace qcodec::deflate {

// The eight bytes at `position`, the first lowest. Beyond the data there are zeros.
inline std::uint64_t bytes_at(ByteView data, Position position) {
  if (position + sizeof(std::uint64_t) <= data.size()) [[likely]] {
    return load_little_endian<std::uint64_t>(&data[position]);
  }
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, &data[position], data.size() - position);
  return bytes;
}

// Hashes the first `Count` of eight bytes to `Bits` bits.
template <int Count, int Bits>
struct PrefixHash {
  static constexpr int bits() { return Bits; }
  std::uint32_t operator()(std::uint64_t bytes) const {
    return (bytes << (64 - 8 * Count)) * 0x9E3779B97F4A7C15 >> (64 - Bits);
  }
};

// A number for each of the last 65536 positions, by their low 16 bits. At first it is undefined.
class PositionRing {
 public:
  explicit PositionRing(ByteView data)
      : entries_(new std::uint16_t[std::min<std::size_t>(data.size(), 1 << 16)]) {}

  std::uint16_t& operator[](std::uint16_t position) const { return entries_[position]; }

 private:
  std::unique_ptr<std::uint16_t[]> entries_;
};

// Links each position to the last one before it that has the same hash.
template <typename Hash>
class HashChains {
 public:
  // Goes back through the positions of one chain. The chain has ended once the distance is
  // kMaxDistance or more.
  class Walk {
   public:
    Walk(const PositionRing& links, Position from) : links_(links), from_(from), at_(links[from]) {}

    int distance() const { return static_cast<std::uint16_t>(from_ - at_); }
    void step() { at_ = links_[at_]; }

   private:
    const PositionRing& links_;
    std::uint16_t from_;
    std::uint16_t at_;
  };

  explicit HashChains(ByteView data, Hash hash = {})
      : data_(data), hash_(hash), heads_(std::size_t{1} << hash.bits()), links_(data) {}

  Position end() const { return end_; }

  // Adds the positions before `end`, and calls `visit(position, hash)` for each. A walk can start
  // from any of the last kMaxDistance.
  template <typename Visit>
  void add_until(Position end, Visit visit) {
    const ByteView data = data_;
    const Hash hash = hash_;
    for (Position position = end_; position < end; ++position) {
      const std::uint32_t bucket = hash(bytes_at(data, position));
      link(position, bucket);
      visit(position, bucket);
    }
    end_ = std::max(end_, end);
  }

  void add_until(Position end) {
    add_until(end, [](Position, std::uint32_t) {});
  }

  // Makes sure that `position` has been added. A batch is faster than one position at a time.
  template <typename... Visit>
  void cover(Position position, Visit... visit) {
    constexpr Position kBatch = 2048;
    if (position < end_) [[likely]] {
      return;
    }
    skip_until(position - std::min<Position>(position, kMaxDistance));
    add_until(std::min<std::size_t>(position + kBatch, data_.size()), visit...);
  }

  // Leaves the positions before `end` out of all chains, unless they have been added.
  void skip_until(Position end) { end_ = std::max(end_, end); }

  // The same, but a walk may still start from them, and finds nothing.
  void leave_out_until(Position end) {
    for (; end_ < end; ++end_) cut_before(end_);
  }

  void cut_before(Position position) { links_[position] = position - kMaxDistance; }

  // Adds the next position as if it had this hash.
  void add_as(std::uint32_t bucket) { link(end_++, bucket); }

  Walk walk(Position from) const { return {links_, from}; }

 private:
  void link(Position position, std::uint32_t bucket) {
    const Position head = position + kMaxDistance;
    links_[position] = position - std::min<Position>(head - heads_[bucket], kMaxDistance);
    heads_[bucket] = head;
  }

  ByteView data_;
  Hash hash_;
  std::vector<Position> heads_;  // Plus kMaxDistance, so that 0 is out of every position's reach.
  PositionRing links_;
  Position end_ = 0;
};

// The best match so far at one position, while candidates are tried.
class MatchSearch {
 public:
  // Only matches longer than `to_beat`, which is at least 2, count. None goes past `horizon`.
  MatchSearch(ByteView data, Position position, Position horizon, int to_beat)
      : here_(&data[position]),
        max_length_(static_cast<int>(std::min<Position>(horizon - position, kMaxLength))),
        length_(to_beat) {}

  int max_length() const { return max_length_; }
  int length() const { return length_; }
  bool can_improve() const { return length_ < max_length_; }
  Token best() const { return distance_ > 0 ? Token{length_, distance_} : Token{}; }

  // Needs can_improve(). Returns whether the candidate is the new best.
  bool consider(int distance) {
    // Most candidates fail at the bytes that would make them longer.
    const std::uint8_t* const last = here_ + length_ - 1;
    if (load_little_endian<std::uint16_t>(last) !=
        load_little_endian<std::uint16_t>(last - distance)) [[likely]] {
      return false;
    }
    const int length = common_length(distance);
    if (length <= length_) return false;
    length_ = length;
    distance_ = distance;
    return true;
  }

  // Considers up to `depth` candidates within `reach`, or until one has `enough` bytes.
  template <typename Walk>
  void follow(Walk walk, int depth, int reach, int enough) {
    enough = std::min(enough, max_length_);
    if (!can_improve()) return;
    for (; depth > 0 && walk.distance() <= reach; --depth, walk.step()) {
      if (consider(walk.distance()) && length_ >= enough) return;
    }
  }

  int common_length(int distance) const {
    const std::uint8_t* const there = here_ - distance;
    int length = 0;
    for (; length + 8 <= max_length_; length += 8) {
      const std::uint64_t difference = load_little_endian<std::uint64_t>(here_ + length) ^
                                       load_little_endian<std::uint64_t>(there + length);
      if (difference != 0) return length + std::countr_zero(difference) / 8;
    }
    while (length < max_length_ && here_[length] == there[length]) ++length;
    return length;
  }

 private:
  const std::uint8_t* here_;
  int max_length_;
  int length_;
  int distance_ = 0;
};

}  // namespace qcodec::deflate
