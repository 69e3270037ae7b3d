// docs/format/bilevel-mix.md: a memory of patterns.
#pragma once

#include "tools/reference/models/bilevel_mix/conventions.h"

namespace reference::bilevel_mix {

class Patterns {
 public:
  explicit Patterns(int m) : m_(m), memory_(two_to(m)) {}

  // A slot is chosen by the top bits of a hash, so every pattern is still found afterwards.
  void grow_to(int m) {
    std::vector<Slot> grown(two_to(m));
    for (Int i = 0; i < two_to(m); ++i) grown[i] = memory_[i >> (m - m_)];
    memory_ = std::move(grown);
    m_ = m;
  }

  // Returns the state of the pattern whose hash is `h`.
  Value recall(std::uint64_t h) {
    Slot& slot = memory_[h >> (64 - m_)];
    const auto check = static_cast<std::uint16_t>((h >> 31) % 512);
    const Slot found = slot.check == check ? slot : Slot{.check = check};
    recalled_.emplace_back(&slot, found);
    const Int age = (found.seen >= 3) + (found.seen >= 6) + (found.seen >= 16) + (found.seen >= 64);
    return {24 * age + level(found.p), 120};
  }

  // For each pattern that was recalled since the last call.
  void learn(Int pel) {
    for (const auto& [slot, found] : recalled_) {
      slot->p = found.p + (((65535 * pel - found.p) * (65536 / (2 * found.seen + 3))) >> 15);
      slot->check = found.check;
      slot->seen = min(found.seen + 1, 127);
    }
    recalled_.clear();
  }

 private:
  struct Slot {
    std::uint16_t p = 32768;
    std::uint16_t check = 0;
    std::uint16_t seen = 0;
  };

  int m_;
  std::vector<Slot> memory_;
  std::vector<std::pair<Slot*, Slot>> recalled_;
};

}  // namespace reference::bilevel_mix
