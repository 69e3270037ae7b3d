#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/bilevel_mix/glyphs/votes.h"
#include "models/bilevel_mix/padded_page.h"
#include "models/bilevel_mix/residuals.h"

namespace qcodec::bilevel_mix {

struct GlyphFamily {
  Box founder;
  std::vector<Place> members;  // The latest first.
  bool exact = false;          // Whether the latest was a perfect copy of an earlier one.
};

// Paints, just ahead of the row being coded, what the announced glyphs are likely to look like.
//
// The family's latest members vote on each pel, which gives a level from 0 (none has ink) to 15
// (all have). In the broad picture they count equally, which averages the scanner's noise away. In
// the sharp one, those count most that have best fitted the glyph's rows so far, which finds the
// ones that were sampled at the same sub-pel phase.
class GlyphGuide {
 public:
  static constexpr int kLevelBits = 4;
  static constexpr int kTopLevel = Voters::kTopLevel;
  static constexpr int kTrustLevels = 40;

  // Whether the family has four members or more, and whether even the best of them is noisy.
  static constexpr int coarse_trust(int trust) {
    return (trust >= 16 ? 2 : 0) + ((trust & 7) >= 4 ? 1 : 0);
  }

  // Rows around the one being coded. Each may be read from 8 columns before the page to 8 after.
  struct Rows {
    std::array<const std::uint8_t*, 3> sharp;  // From the row above.
    std::array<const std::uint8_t*, 5> broad;  // From two rows above.
    const std::uint8_t* trust;                 // How far to rely on them; 0 away from any glyph.
    GlyphDisplacement* const* displacements;   // Of the glyph that set the trust.
  };

  struct Settings {
    std::size_t voters_wanted;  // In a smaller family, copies moved by a pel vote as well.
    std::size_t most_members;   // That a family keeps.
    std::uint32_t sharpness;    // As in Voters.
    VectorTarget target;
  };

  GlyphGuide(const PaddedPage& page, std::vector<GlyphFamily>& families, const Settings& settings);

  // `misplacement` is as for GlyphDisplacement.
  void expect(int family, const Box& box, Point misplacement);

  // Call for y = 0, 1, 2 ..., once the rows above y are on the page.
  Rows paint(int y);

  // Whether a glyph was expected at a component that has just ended.
  bool was_expected(const Box& box) const {
    return painted_to_[box.left + box.width / 2] >= box.bottom();
  }

 private:
  struct Expected {
    int family = 0;
    Box frame;  // The box and one pel around it.
    GlyphDisplacement displacement;
    Voters voters;
  };

  void choose_voters(Expected& glyph) const;
  void paint_trust(Expected& glyph, int y);
  void add_to_family(const Expected& glyph);

  std::uint8_t* sharp(int y) { return plane_row(y & 3); }
  std::uint8_t* broad(int y) { return plane_row(4 + (y & 7)); }
  std::uint8_t* trust() { return plane_row(12); }
  std::uint8_t* plane_row(int index) { return &planes_[index * stride_ + PaddedPage::kMargin]; }

  const PaddedPage& page_;
  std::vector<GlyphFamily>& families_;
  Settings settings_;
  VoteFunctions functions_;
  std::size_t stride_;
  Bytes planes_;
  std::vector<int> painted_to_;  // For each column, the row after the last that a frame covered.
  std::vector<GlyphDisplacement*> displacements_;
  std::vector<Expected> expected_;
};

}  // namespace qcodec::bilevel_mix
