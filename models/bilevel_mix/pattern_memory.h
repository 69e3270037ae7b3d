#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "codec/compiler.h"
#include "models/bilevel_mix/logistic.h"
#include "models/cpu/large_table.h"

namespace qcodec::bilevel_mix {

// Hashed counters for contexts too large to index a table. They predict an exact repeat after one
// occurrence, where the network needs many.
class PatternMemory {
 public:
  static constexpr int kMaxPatterns = 7;
  static constexpr int kCountClasses = 5;
  static constexpr int kStates = kCountClasses * kOddsLevels;

  explicit PatternMemory(int bits) : bits_(bits), slots_(std::size_t{1} << bits) {}

  // A slot's number is the top of a hash, so copies of the slots keep all that was learnt.
  void grow_to(int bits) {
    if (bits <= bits_) return;
    LargeTable<Slot> more(std::size_t{1} << bits);
    for (std::size_t i = 0; i >> bits == 0; ++i) more[i] = slots_[i >> (bits - bits_)];
    slots_ = std::move(more);
    bits_ = bits;
  }

  template <std::size_t Count>
  auto prefetch(const std::array<std::uint64_t, Count>& hashes) {
    for (const std::uint64_t hash : hashes) qcodec::prefetch(&slots_[hash >> (64 - bits_)]);
    return hashes;
  }

  // For each hash, the state of its counter: count and probability, both quantised.
  template <std::size_t Count>
  std::array<int, Count> look_up(const std::array<std::uint64_t, Count>& hashes) {
    static_assert(Count <= kMaxPatterns);
    std::array<int, Count> states{};
    count_ = Count;
    for (std::size_t i = 0; i < Count; ++i) {
      Slot& slot = slots_[hashes[i] >> (64 - bits_)];
      const auto check = static_cast<std::uint16_t>(hashes[i] >> 24 & kCheckMask);
      const Slot held = slot;
      const int keep = select_if_less(held.tag ^ check, kMaxSeen + 1, 0xFFFF, 0);
      const Slot found{static_cast<std::uint16_t>(((held.probability ^ kEven) & keep) ^ kEven),
                       static_cast<std::uint16_t>((held.tag & keep) | check)};
      visited_[i] = {&slot, found};
      const int seen = found.tag & kMaxSeen;
      states[i] = kCountClassOf[seen] * kOddsLevels + odds_level(found.probability);
    }
    return states;
  }

  // Records the pel that followed the patterns last looked up.
  void learn(bool pel) {
    for (auto [slot, found] : std::span(visited_).first(count_)) {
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

  static constexpr auto kCountClassOf = [] {
    std::array<std::uint8_t, kMaxSeen + 1> classes{};
    for (int seen = 0; seen <= kMaxSeen; ++seen) {
      for (const int step : {3, 6, 16, 64}) classes[seen] += seen >= step ? 1 : 0;
    }
    return classes;
  }();

  struct Slot {
    std::uint16_t probability = kEven;
    std::uint16_t tag = 0;  // More bits of the hash, above the number of times seen.
  };

  struct Visit {
    Slot* slot = nullptr;
    Slot found;
  };

  int bits_;
  LargeTable<Slot> slots_;
  std::array<Visit, kMaxPatterns> visited_{};
  std::size_t count_ = 0;
};

}  // namespace qcodec::bilevel_mix
