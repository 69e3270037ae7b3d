#pragma once

#include <array>
#include <vector>

#include "models/bilevel_mix/pattern_memory.h"
#include "models/bilevel_mix/tally.h"
#include "models/bilevel_mix/window.h"

namespace qcodec::bilevel_mix {

// The counters for the pels of one kind of page: with a screen, or without.
struct PelCounters {
  static constexpr int kStartCounts = 3;

  explicit PelCounters(int pattern_bits) : patterns(pattern_bits) {}

  // By whether a match has ink, then by the quiet bytes that held ink in the row above and in this.
  Tally quiet[2][kStartCounts][kStartCounts][PelWindow::kQuietContexts]{};
  std::array<Tally, 7> first_ink{};
  std::vector<Tally> small = std::vector<Tally>(PelWindow::kSmallContexts);
  PatternMemory patterns;
};

}  // namespace qcodec::bilevel_mix
