#pragma once

// Fax code in memory. Bits go highest first, and positions count bits.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "imageio/streams/fax/codes.h"

namespace qcodec::fax {

using BitString = std::vector<bool>;

// The bits in a word that is loaded from any position.
inline constexpr int kWindowBits = 56;

// The number of bits from `position` to a byte's boundary.
constexpr int bits_to_boundary(std::uint64_t position) { return static_cast<int>(-position % 8); }

// Some bits in someone else's memory.
struct BitRange {
  // So many bytes after a strip's code must be readable, and zero. Zeros are no code word, so
  // readers stop by themselves and need ask about the end only once a row.
  static constexpr std::size_t kSlack = 32;

  std::uint64_t size() const { return end - begin; }
  BitRange from(std::uint64_t position) const { return {data, position, std::max(position, end)}; }
  BitRange until(std::uint64_t position) const { return {data, begin, position}; }

  // The bit at `position` is the top one.
  std::uint64_t window(std::uint64_t position) const {
    return load_big_endian64(data + position / 8) << position % 8;
  }
  bool operator[](std::uint64_t position) const { return window(position) >> 63 != 0; }

  // The position of the first 1, or `end`.
  std::uint64_t first_one() const {
    for (std::uint64_t position = begin; position < end; position += kWindowBits) {
      const int zeros = std::countl_zero(window(position));
      if (zeros < kWindowBits) return std::min(position + zeros, end);
    }
    return end;
  }

  BitString copy() const {
    BitString bits(size());
    for (std::uint64_t i = 0; i < size(); ++i) bits[i] = (*this)[begin + i];
    return bits;
  }

  const std::uint8_t* data;
  std::uint64_t begin;
  std::uint64_t end;
};

inline std::uint64_t common_prefix(const BitRange& a, const BitRange& b) {
  const std::uint64_t most = std::min(a.size(), b.size());
  for (std::uint64_t i = 0; i < most; i += kWindowBits) {
    const int same = std::countl_zero(a.window(a.begin + i) ^ b.window(b.begin + i));
    if (same < kWindowBits) return std::min(i + same, most);
  }
  return most;
}

inline std::uint64_t common_suffix(const BitRange& a, const BitRange& b) {
  const std::uint64_t most = std::min(a.size(), b.size());
  std::uint64_t same = 0;
  while (same < most && a[a.end - 1 - same] == b[b.end - 1 - same]) ++same;
  return same;
}

inline bool same_bits(const BitRange& a, const BitRange& b) {
  return a.size() == b.size() && common_prefix(a, b) == a.size();
}

// Reads code words. It is small, so that a loop can keep a copy in registers.
class BitCursor {
 public:
  explicit BitCursor(const BitRange& bits) : data_(bits.data), next_(data_ + bits.begin / 8) {
    refill();
    skip(static_cast<int>(bits.begin % 8));
  }

  // Makes kWindowBits bits ready, without a branch. The load does not wait for the latest `skip`.
  void refill() {
    window_ |= load_big_endian64(next_) >> held_;
    next_ += (63 - held_) / 8;
    held_ |= kWindowBits;
  }

  unsigned peek(int count) const { return static_cast<unsigned>(window_ >> (64 - count)); }
  void skip(unsigned count) {
    window_ <<= count;
    held_ -= count;
  }

  std::uint64_t position() const { return 8 * (next_ - data_) - held_; }

 private:
  const std::uint8_t* data_;
  const std::uint8_t* next_;
  std::uint64_t window_ = 0;
  unsigned held_ = 0;
};

// Writes code words into room that its user provides. It too is meant for registers.
class BitPacker {
 public:
  // It writes so many bytes beyond those that it fills.
  static constexpr std::size_t kSlack = 8;

  explicit BitPacker(std::uint8_t* next) : next_(next) {}

  void put(Code code) {
    window_ = window_ << code.length | code.bits;
    held_ += code.length;
    store_big_endian64(next_, window_ << (-held_ % 64));
    next_ += held_ / 8;
    held_ %= 8;
  }

  void put_bit(bool bit) { put(bit ? 0b1'1 : 0b1'0); }
  void put_zeros(unsigned count) {
    for (; count >= 8; count -= 8) put(1U << 8);
    if (count > 0) put(1U << count);
  }
  void align() { put_zeros(bits_to_boundary(held_)); }

  // The byte that is not yet full, and how many bits it has.
  std::uint8_t* next() const { return next_; }
  unsigned held() const { return held_; }
  void move_to(std::uint8_t* next) { next_ = next; }

  BitRange bits_since(const std::uint8_t* start) const {
    return {start, 0, std::uint64_t{8} * (next_ - start) + held_};
  }

 private:
  std::uint8_t* next_;
  std::uint64_t window_ = 0;  // The latest bit is the lowest.
  unsigned held_ = 0;
};

}  // namespace qcodec::fax
