#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "models/bilevel_mix/diffusion.h"
#include "models/bilevel_mix/glyphs/dictionary.h"
#include "models/bilevel_mix/pattern_memory.h"
#include "models/bilevel_mix/tally.h"
#include "models/bilevel_mix/version.h"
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

// All that encoder and decoder carry from page to page, but for the network. Version 1 starts each
// stripe with a new one. Large tables are made when first needed.
class Memory {
 public:
  Memory(Version model_version, const DiffusionFilters& diffusion_filters,
         VectorTarget vector_target)
      : version(model_version), filters(diffusion_filters), target(vector_target) {}

  // The dictionary points into the pages.
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;

  // These three are about the last of `pages`.
  bool is_on_first_page() const { return pages.size() == 1; }

  PelCounters& counters(bool screened) {
    std::optional<PelCounters>& chosen = counters_[screened ? 1 : 0];
    const int bits = screened ? screen_pattern_bits() : text_pattern_bits();
    if (!chosen) chosen.emplace(bits);
    chosen->patterns.grow_to(bits);
    return *chosen;
  }

  PatternMemory& number_patterns() {
    if (!number_patterns_) number_patterns_.emplace(text_pattern_bits());
    number_patterns_->grow_to(text_pattern_bits());
    return *number_patterns_;
  }

  // What has grown with the pages, in about bytes. The format bounds it.
  std::uint64_t load() const {
    constexpr std::uint64_t kLoadOfComponent = 32;
    constexpr std::uint64_t kLoadOfPage = 1024;
    const auto& [unexpected, expected] = dictionary.components;
    std::uint64_t sum = kLoadOfComponent * (unexpected.size() + expected.size());
    for (const PaddedPage& page : pages) sum += kLoadOfPage + page.stride() * page.height();
    return sum;
  }

  const Version version;
  const DiffusionFilters filters;
  const VectorTarget target;
  std::deque<PaddedPage> pages;  // The last holds only the pels coded so far, in the encoder too.
  GlyphDictionary dictionary;

 private:
  // Larger tables would miss the cache more than they gain. One page of text needs little room.
  int text_pattern_bits() const { return is_on_first_page() ? 17 : 19; }
  int screen_pattern_bits() const { return version == Version::v1 ? 19 : 22; }

  std::array<std::optional<PelCounters>, 2> counters_;
  std::optional<PatternMemory> number_patterns_;
};

}  // namespace qcodec::bilevel_mix
