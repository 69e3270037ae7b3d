// docs/format/bilevel-mix-2.md: the memory. A stripe of bilevel-mix has one to itself.
#pragma once

#include <optional>

#include "tools/reference/models/bilevel_mix/families.h"
#include "tools/reference/models/bilevel_mix/network.h"
#include "tools/reference/models/bilevel_mix/patterns.h"

namespace reference::bilevel_mix {

struct PelCounters {
  explicit PelCounters(int m) : patterns(m) {}

  Tally quiet_tally[3][3][16][2];
  Tally first_ink[7];
  std::vector<Tally> small = std::vector<Tally>(24 * 2 * 2 * 1024);
  Patterns patterns;
};

struct Memory {
  explicit Memory(Version model) : version(model), network(model) {}

  PelCounters& counters(bool has_screen) {
    const int m_with_screen = version == Version::one ? 19 : 22;
    std::optional<PelCounters>& set = counter_sets[has_screen];
    return set ? *set : set.emplace(has_screen ? m_with_screen : 17);
  }

  void add_blank_page(const Shape& shape) {
    if (pages.size() == 1) {
      counters(/*has_screen=*/false).patterns.grow_to(19);
      number_patterns.grow_to(19);
    }
    pages.emplace_back(shape);
  }

  Int load() const {
    Int sum = 32 * (std::ssize(glyphs.list[0]) + std::ssize(glyphs.list[1]));
    for (const Pels& page : pages) sum += 1024 + (ceil_div(page.width(), 8) + 2) * page.height();
    return sum;
  }

  Version version;
  std::deque<Pels> pages;
  Network network;
  std::optional<PelCounters> counter_sets[2];  // Each is made when it is first needed.
  Patterns number_patterns{17};
  Glyphs glyphs;
};

}  // namespace reference::bilevel_mix
