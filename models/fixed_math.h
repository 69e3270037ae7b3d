#pragma once

// Logarithms, powers and the logistic function in fixed point, all to base 2. "Qn" marks a number
// with n fraction bits. The tables are built at compile time from integers alone.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace qcodec::fixed_math {

inline constexpr std::int64_t kCertain = 1 << 30;  // What `logistic` tends to.
inline constexpr int kMaxLogit = (24 << 20) - 1;   // What it accepts, either side of zero.

template <typename Integer>
constexpr Integer round_shift(Integer value, int bits) {
  return (value + (Integer{1} << (bits - 1))) >> bits;
}

template <typename Integer>
constexpr int clamp_magnitude(Integer value, int limit) {
  return static_cast<int>(std::min<Integer>(std::max<Integer>(value, -limit), limit));
}

namespace detail {

// 2^(i / 256) in Q30.
inline constexpr auto kPowers = [] {
  constexpr std::int64_t kRatio = 1076653033;
  std::array<std::int32_t, 256> powers{1 << 30};
  for (int i = 1; i < 256; ++i) powers[i] = round_shift(powers[i - 1] * kRatio, 30);
  return powers;
}();

// log2(1 + i / 256) in Q8: how many powers lie below the middle of that step, the first apart.
inline constexpr auto kLogarithms = [] {
  std::array<std::uint8_t, 256> logarithms{};
  int below = 0;
  for (int i = 0; i < 256; ++i) {
    while (below < 255 && kPowers[below + 1] < (513 + 2 * i) << 21) ++below;
    logarithms[i] = below;
  }
  return logarithms;
}();

}  // namespace detail

// 2^(exponent / 256), rounded down. The exponent is from 0 to below 32 * 256.
constexpr std::int64_t power(int exponent) {
  return std::int64_t{detail::kPowers[exponent & 255]} << (exponent >> 8) >> 30;
}

// log2(value) in Q8, for a positive value.
constexpr int logarithm(std::uint64_t value) {
  const int zeros = std::countl_zero(value);
  return (63 - zeros) * 256 + detail::kLogarithms[value << zeros >> 55 & 255];
}

namespace detail {

// The logistic function from -24 to 24, in steps of 1/32.
inline constexpr auto kLogistic = [] {
  std::array<std::int32_t, 2 * 768 + 1> values{};
  for (int i = 0; i <= 768; ++i) {
    values[768 + i] = kCertain * kCertain / (kCertain + power(30 * 256 - 8 * i));
    values[768 - i] = kCertain - values[768 + i];
  }
  return values;
}();

}  // namespace detail

// 1 / (1 + 2^-logit) in Q30, for a Q20 logit.
constexpr std::int64_t logistic(int logit) {
  const int step = (logit >> 15) + 768;
  const std::int64_t below = detail::kLogistic[step];
  return below + ((detail::kLogistic[step + 1] - below) * (logit & 0x7FFF) >> 15);
}

}  // namespace qcodec::fixed_math
