#pragma once

// Between probabilities, in 2^-16, and logits, in 2^-6 of a nat.

#include <algorithm>
#include <array>
#include <cstdint>

namespace qcodec::bilevel_mix {

inline constexpr int kMaxLogit = 12 * 64 - 1;

inline constexpr auto kSquashTable = [] {
  std::array<std::uint16_t, 2 * kMaxLogit + 1> table{};
  constexpr std::uint64_t kOne = std::uint64_t{1} << 32;
  constexpr std::uint64_t kStep = 4228380000;  // exp(-1/64)
  std::uint64_t odds = kOne;
  for (int logit = 0; logit <= kMaxLogit; ++logit, odds = odds * kStep >> 32) {
    const auto likelier = static_cast<std::uint16_t>((kOne << 16) / (kOne + odds));
    table[kMaxLogit + logit] = likelier;
    table[kMaxLogit - logit] = static_cast<std::uint16_t>(0x10000 - likelier);
  }
  return table;
}();

// From 1 to 0xFFFF.
constexpr std::uint32_t squash(int logit) {
  return kSquashTable[kMaxLogit + std::clamp(logit, -kMaxLogit, kMaxLogit)];
}

inline constexpr int kOddsLevels = 24;

inline constexpr auto kOddsLevelTable = [] {
  std::array<std::uint8_t, 4096> table{};
  std::uint8_t level = 0;
  for (std::uint32_t i = 0; i < table.size(); ++i) {
    while (level + 1 < kOddsLevels && squash(32 * (level + 1 - kOddsLevels / 2)) <= 16 * i + 8)
      ++level;
    table[i] = level;
  }
  return table;
}();

// A probability's logit in steps of half a nat.
constexpr int odds_level(std::uint32_t probability) { return kOddsLevelTable[probability >> 4]; }

}  // namespace qcodec::bilevel_mix
