#pragma once

#include <cstdint>

#include "codec/compiler.h"

namespace qcodec::bilevel_mix {

// How a decision has gone so far.
struct Tally {
  static constexpr int kLimit = 0x8000;

  std::uint16_t ones = 0;
  std::uint16_t total = 0;

  // Of a one, from 1 to 0xFFFF.
  std::uint32_t probability() const { return ((2U * ones + 1) << 15) / (total + 1U); }

  // Whether either outcome is less probable than `least`. A branch on it need not await the
  // division.
  bool is_sure(std::uint32_t least) const {
    const std::uint32_t scaled = (2U * ones + 1) << 15;
    return scaled - least * (total + 1U) >= (0x10001 - 2 * least) * (total + 1U);
  }

  void add(bool bit) {
    ones += bit ? 1 : 0;
    if (++total == kLimit) {
      ones /= 2;
      total /= 2;
    }
  }

  template <typename Coder>
  QCODEC_ALWAYS_INLINE bool code(Coder& coder, bool bit) {
    bit = coder.code(probability(), bit);
    add(bit);
    return bit;
  }
};

// Mixes `value` into a hash, of which the top bits are the good ones.
constexpr std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t value) {
  return ((hash ^ hash >> 32) + value + 1) * 0x9E3779B97F4A7C15;
}

}  // namespace qcodec::bilevel_mix
