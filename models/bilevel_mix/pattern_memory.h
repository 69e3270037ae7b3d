#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/bilevel_mix/logistic.h"

namespace qcodec::bilevel_mix {

// Remembers what followed patterns that are too large to index a table: the one thing that a
// network learns slowly, and an exact repeat shows at once.
class PatternMemory {
 public:
  static constexpr int kMaxPatterns = 6;
  static constexpr int kAges = 5;
  static constexpr int kVerdicts = kAges * kOddsLevels;

  explicit PatternMemory(int bits) : bits_(bits), slots_(std::size_t{1} << bits) {}

  // Starts to fetch what `recall` will need.
  template <std::size_t Count>
  auto prepare(const std::array<std::uint64_t, Count>& hashes) const {
    for (const std::uint64_t hash : hashes) __builtin_prefetch(&slots_[hash >> (64 - bits_)]);
    return hashes;
  }

  // For each hash, how often its pattern was seen and what followed.
  template <std::size_t Count>
  std::array<int, Count> recall(const std::array<std::uint64_t, Count>& hashes) {
    static_assert(Count <= kMaxPatterns);
    std::array<int, Count> verdicts{};
    count_ = Count;
    for (std::size_t i = 0; i < Count; ++i) {
      Slot& slot = slots_[hashes[i] >> (64 - bits_)];
      const auto check = static_cast<std::uint16_t>(hashes[i] >> 24 & kCheckMask);
      const Slot stored = slot;
      const int keep = (stored.tag & kCheckMask) == check ? 0xFFFF : 0;  // A branch would stall.
      const Slot found{static_cast<std::uint16_t>(((stored.probability ^ kEven) & keep) ^ kEven),
                       static_cast<std::uint16_t>((stored.tag & keep) | check)};
      recalled_[i] = {&slot, found};
      const int seen = found.tag & kMaxSeen;
      verdicts[i] = kAgeOf[seen] * kOddsLevels + odds_level(found.probability);
    }
    return verdicts;
  }

  // Records the pel that followed the patterns last recalled.
  void learn(bool pel) {
    for (auto [slot, found] : std::span(recalled_).first(count_)) {
      const int seen = found.tag & kMaxSeen;
      const int error = (pel ? 0xFFFF : 0) - found.probability;
      slot->probability =
          static_cast<std::uint16_t>(found.probability + (error * kRateOf[seen] >> 15));
      slot->tag = found.tag + (seen < kMaxSeen ? 1 : 0);
    }
  }

 private:
  static constexpr std::uint16_t kEven = 0x8000;
  static constexpr int kMaxSeen = 0x7F;
  static constexpr int kCheckMask = 0xFF80;

  static constexpr auto kRateOf = [] {
    std::array<std::int16_t, kMaxSeen + 1> rates{};
    for (int seen = 0; seen <= kMaxSeen; ++seen) rates[seen] = 0x10000 / (2 * seen + 3);
    return rates;
  }();

  static constexpr auto kAgeOf = [] {
    std::array<std::uint8_t, kMaxSeen + 1> ages{};
    for (int seen = 0; seen <= kMaxSeen; ++seen) {
      for (const int step : {3, 6, 16, 64}) ages[seen] += seen >= step ? 1 : 0;
    }
    return ages;
  }();

  struct Slot {
    std::uint16_t probability = kEven;
    std::uint16_t tag = 0;  // More bits of the hash, above the number of times seen.
  };

  struct Recalled {
    Slot* slot = nullptr;
    Slot found;
  };

  int bits_;
  std::vector<Slot> slots_;
  std::array<Recalled, kMaxPatterns> recalled_{};
  std::size_t count_ = 0;
};

}  // namespace qcodec::bilevel_mix
