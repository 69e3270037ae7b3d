// docs/format/bilevel-mix.md and bilevel-mix-2.md: the patterns and inputs of each kind of pel.
#pragma once

#include "tools/reference/models/bilevel_mix/matches.h"
#include "tools/reference/models/bilevel_mix/memory.h"
#include "tools/reference/models/bilevel_mix/residuals.h"
#include "tools/reference/models/bilevel_mix/tracker.h"

namespace reference::bilevel_mix {

class PelPredictor {
 public:
  PelPredictor(Memory& memory, Patterns& patterns, const Residuals& residuals,
               const Tracker& tracker, const Matches& matches)
      : is_version_2_(memory.version == Version::two),
        rows_(first_rows(memory.version)),
        network_(memory.network),
        patterns_(patterns),
        residuals_(residuals),
        tracker_(tracker),
        matches_(matches) {}

  // The probability of ink. `e` is that of the pel's small tally.
  Int predict(const Here& here, Int e, bool has_screen);
  void learn(int pel);

 private:
  Value state(int number, Int key);
  void choose_for_text(const Here& here);
  void choose_for_glyph(const Here& here);
  void choose_glyph_residuals(const Here& here);
  void choose_for_plain(const Here& here, Int e);
  void choose_for_screen(const Here& here);
  void choose_screen_states(const Here& here, Int far);
  void choose_match(const Here& here, Int first);

  bool is_version_2_;
  FirstRows rows_;
  Network& network_;
  Patterns& patterns_;
  const Residuals& residuals_;
  const Tracker& tracker_;
  const Matches& matches_;
};

}  // namespace reference::bilevel_mix
