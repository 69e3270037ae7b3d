#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>

#include "models/bilevel_mix/counters.h"
#include "models/bilevel_mix/diffusion.h"
#include "models/bilevel_mix/glyphs/dictionary.h"
#include "models/bilevel_mix/pattern_memory.h"

namespace qcodec::bilevel_mix {

// All that encoder and decoder carry from page to page, but for the network.
// Large tables are made when first needed.
class Memory {
 public:
  Memory(const DiffusionFilters& diffusion_filters, VectorTarget vector_target)
      : filters(diffusion_filters), target(vector_target) {}

  // The dictionary points into the pages.
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;

  // These three are about the last of `pages`.
  bool is_on_first_page() const { return pages.size() == 1; }

  PelCounters& counters(bool screened) {
    std::optional<PelCounters>& chosen = counters_[screened ? 1 : 0];
    const int bits = screened ? kScreenPatternBits : text_pattern_bits();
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

  // A page that stands alone has few voters, for speed.
  GlyphGuide::Settings guide_settings() const {
    return {.voters_wanted = is_on_first_page() ? 32U : Voters::kMaxCount,
            .most_members = Voters::kMaxCount,
            .sharpness = 20,
            .target = target};
  }

  const DiffusionFilters filters;
  const VectorTarget target;
  std::deque<PaddedPage> pages;  // The last holds only the pels coded so far, in the encoder too.
  GlyphDictionary dictionary;

 private:
  // Larger tables would miss the cache more than they gain. One page of text needs little room.
  int text_pattern_bits() const { return is_on_first_page() ? 17 : 19; }
  static constexpr int kScreenPatternBits = 22;

  std::array<std::optional<PelCounters>, 2> counters_;
  std::optional<PatternMemory> number_patterns_;
};

}  // namespace qcodec::bilevel_mix
