#pragma once

#include <array>
#include <cstdint>

#include "models/bilevel_mix/diffusion.h"
#include "models/bilevel_mix/glyphs/guide.h"
#include "models/bilevel_mix/match.h"
#include "models/bilevel_mix/padded_page.h"
#include "models/bilevel_mix/residuals.h"

namespace qcodec::bilevel_mix {

// All that is known around the pel to be coded. Positions count from it.
struct Surroundings {
  static constexpr int kRows = 13;
  static constexpr int kLead = PaddedPage::kMargin;  // A word's pels before the byte's first.

  std::array<std::uint64_t, kRows> rows{};  // By distance up, a word each.
  int index = 0;                            // Of the pel in its byte.
  int odds = 0;                             // The level of a first, rough estimate.
  int parity = 0;                           // Of the row.

  // Near an expected glyph. The guide's levels, a byte each, from 3 columns to the left.
  int trust = 0;
  std::array<std::uint64_t, 3> sharp_rows{};
  std::array<std::uint64_t, 5> broad_rows{};

  // On a page with a screen.
  bool screened = false;
  bool periodic = false;
  int far_pels = 0;
  int phase = 0;

  // These stay as they start under legacy/.
  RowResiduals residuals;
  EdgeShifts shifts;
  GrayTracker::Estimate gray;
  MatchModel::Match match;

  // The pels from `Left` to `Right` of the rows `Near` to `Far` above, nearest and leftmost first.
  // The current row ends before the pel itself.
  template <int Near, int Far, int Left, int Right>
  constexpr std::uint64_t block() const {
    constexpr int kRight = Near == 0 && Right >= 0 ? -1 : Right;
    const std::uint64_t first = pels(rows[Near], Left, kRight);
    if constexpr (Near == Far) {
      return first;
    } else {
      return first << (Far - Near) * (Right - Left + 1) | block<Near + 1, Far, Left, Right>();
    }
  }

  constexpr int pel(int x, int y) const { return static_cast<int>(pels(rows[-y], x, x)); }
  constexpr int matched(int x, int y) const {
    return static_cast<int>(pels(match.rows[y + 1], x, x));
  }
  constexpr int sharp(int x, int y) const { return level(sharp_rows[y + 1], x); }
  constexpr int broad(int x, int y) const { return level(broad_rows[y + 2], x); }

  // The sharp guide as pels, from 3 columns to the left to 3 to the right.
  constexpr std::uint64_t sharp_pels(int y) const {
    return (sharp_rows[y + 1] >> 3 & 0x0101010101010101) * 0x8040201008040201 >> 57;
  }

  constexpr Point broad_gradient() const {
    return {broad(1, 0) - broad(-1, 0), broad(0, 1) - broad(0, -1)};
  }

 private:
  constexpr std::uint64_t pels(std::uint64_t word, int first, int last) const {
    return word << index << (kLead + first) >> (63 - last + first);
  }

  static constexpr int level(std::uint64_t row, int x) {
    return static_cast<int>(row >> 8 * (x + 3) & GlyphGuide::kTopLevel);
  }
};

}  // namespace qcodec::bilevel_mix
