#pragma once

// An exact binary arithmetic coder for models that compute their own probabilities. The Q-Coder's
// approximation of the multiply would give a few percent of their gain back.
//
// A decision takes P(1) as a fraction of 2^Bits, from 1 to 2^Bits - 1. A 1 takes the lower part of
// the interval. The interval stays above 2^24, so both parts are never empty.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "codec/bytes.h"
#include "codec/error.h"

namespace qcodec {

namespace range_detail {

inline constexpr std::uint32_t kMinRange = 1U << 24;

template <int Bits>
std::uint32_t split(std::uint32_t range, std::uint32_t probability_of_one) {
  static_assert(Bits <= 24);
  return static_cast<std::uint32_t>(std::uint64_t{range} * probability_of_one >> Bits);
}

}  // namespace range_detail

class RangeEncoder {
 public:
  static constexpr bool kDecoding = false;

  template <int Bits = 16>
  bool code(std::uint32_t probability_of_one, bool bit) {
    const std::uint32_t split = range_detail::split<Bits>(range_, probability_of_one);
    low_ += bit ? 0 : split;
    range_ = bit ? split : range_ - split;
    for (; range_ < range_detail::kMinRange; range_ <<= 8) put_byte();
    return bit;
  }

  // Grows by the bits that each decision costs.
  double length() const { return 8.0 * bytes_.size() - std::log2(range_); }

  // Rounds up to a value whose last three bytes are zero, and leaves those for the decoder to add.
  Bytes finish() {
    low_ += range_detail::kMinRange - 1;
    put_byte();
    return std::move(bytes_);
  }

 private:
  void put_byte() {
    if (low_ >> 32 != 0) {
      for (auto byte = bytes_.rbegin(); ++*byte == 0;) ++byte;
    }
    bytes_.push_back(static_cast<std::uint8_t>(low_ >> 24));
    low_ = (low_ & 0xFFFFFF) << 8;
  }

  std::uint64_t low_ = 0;  // Bit 32 is a carry into the bytes already put out.
  std::uint32_t range_ = UINT32_MAX;
  Bytes bytes_;
};

class RangeDecoder {
 public:
  static constexpr bool kDecoding = true;

  explicit RangeDecoder(ByteView bytes) : bytes_(bytes) {
    for (int i = 0; i < 4; ++i) take_byte();
  }

  template <int Bits = 16>
  bool code(std::uint32_t probability_of_one, bool /*ignored*/) {
    const std::uint32_t split = range_detail::split<Bits>(range_, probability_of_one);
    const bool bit = offset_ < split;
    offset_ -= bit ? 0 : split;
    range_ = bit ? split : range_ - split;
    for (; range_ < range_detail::kMinRange; range_ <<= 8) take_byte();
    return bit;
  }

  bool overrun() const { return position_ > bytes_.size() + kImpliedZeros; }

  void finish() const {
    if (position_ != bytes_.size() + kImpliedZeros) {
      throw_damaged(overrun() ? "the code string is cut short" : "the code string is too long");
    }
  }

 private:
  static constexpr std::size_t kImpliedZeros = 3;

  void take_byte() {
    offset_ = offset_ << 8 | (position_ < bytes_.size() ? bytes_[position_] : 0U);
    ++position_;
  }

  ByteView bytes_;
  std::size_t position_ = 0;
  std::uint32_t offset_ = 0;  // Of the code string, from the bottom of the interval.
  std::uint32_t range_ = UINT32_MAX;
};

}  // namespace qcodec
