#pragma once

#include <bit>
#include <cstdint>

namespace qcodec {

inline constexpr int kLogFractionBits = 12;

// log2(value) in units of 2^-kLogFractionBits, within 0.002, for a value above zero. Encoders
// weigh their choices with it, because the last bit of std::log2 differs between libraries.
constexpr std::int64_t fixed_log2(std::uint64_t value) {
  const int zeros = std::countl_zero(value);
  const auto x = static_cast<std::int64_t>(value << zeros >> 47 & 0xFFFF);
  // log2(1 + x) is close to x + x (1 - x) (0.4229 - 0.1563 x).
  const std::int64_t bulge = (x * (0x10000 - x) >> 16) * (27715 - (10243 * x >> 16)) >> 16;
  return (((63 - zeros) << 16) + x + bulge) >> (16 - kLogFractionBits);
}

}  // namespace qcodec
