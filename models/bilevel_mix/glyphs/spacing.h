#pragma once

#include <cstdlib>
#include <vector>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// Learns the metrics of a page's type, to say where the next glyph of a line will stand: how much
// room each family leaves on either side, and how far it hangs below the baseline.
class GlyphSpacing {
 public:
  struct Prediction {
    int value = 0;
    int context = 0;   // The fraction rounded away, and how much evidence there is.
    int fraction = 0;  // In subpels.

    // The prediction less a position `error` pels from `value`, in subpels; 0 if they are
    // unrelated.
    int misplacement(int error) const {
      const int subpels = fraction - kSubpels * error;
      return std::abs(subpels) < 2 * kSubpels ? subpels : 0;
    }
  };

  void add_family() { families_.emplace_back(); }

  // Boxes count their rows from the row that announces the line.
  void start_line(int family, const Box& box);
  Prediction left_edge(int family) const;
  Prediction bottom(int family) const;
  bool knows_drop(int family) const { return families_[family].drop.support > 0; }

  // Returns whether the glyph starts a word.
  bool continue_line(int family, const Box& box);

 private:
  // In subpels, with the number of glyphs that support it.
  struct Measure {
    int value = 0;
    int support = 0;

    void move(int by);
    void confirm(int max_support);
  };

  struct Family {
    Measure before;
    Measure after;
    Measure drop;
  };

  int expected_gap(int family) const;
  void follow_gap(int family, int gap);
  void follow_baseline(Measure& drop, int bottom);

  std::vector<Family> families_;
  Measure usual_gap_{3 * kSubpels};
  Measure baseline_;
  int last_family_ = 0;
  int last_right_ = 0;
};

}  // namespace qcodec::bilevel_mix
