#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "models/bilevel_mix/padded_page.h"

namespace qcodec::bilevel_mix {

// An earlier page of the group, and where this page's corner lies on it.
struct Reference {
  int page = 0;
  Point offset;

  static constexpr int kReach = 127;
};

// For each byte, finds a place that the pels above and to the left of it resemble: at any distance
// on this page, or on the reference page. As in PatchMatch, the candidates are the places that
// served its neighbours and one or two new ones, so that a good place spreads.
class MatchModel {
 public:
  static constexpr int kQualities = 8;
  static constexpr int kStreakContexts = 6 * 4;

  struct Match {
    int quality = 0;                      // 0 for none, 1 for a perfect one, then ever worse.
    std::array<std::uint64_t, 3> rows{};  // Above, at and below the place; as in Surroundings.

    std::uint8_t byte() const {
      return static_cast<std::uint8_t>(rows[1] >> (56 - PaddedPage::kMargin));
    }
  };

  // `reference` may be null.
  MatchModel(const PaddedPage& page, const PaddedPage* reference, Point offset);

  // Call these for each byte in order. In blank surroundings every place matches, so for a `quiet`
  // byte only the reference is consulted.
  Match find(Point at, bool quiet);
  void learn(bool hit, bool has_ink);

  // How long matches have been right in these columns, and along the rows.
  int streak_context() const;

 private:
  struct Source {
    const PaddedPage* page = nullptr;
    Point offset;

    bool operator==(const Source&) const = default;
  };

  struct Column {
    Source source;
    int streak = 0;
  };

  using Window = std::array<std::uint64_t, 7>;

  static Window window_at(const PaddedPage& page, Point at);
  Source look_up(Point at);
  Source nudged(Source source, Point at) const;

  const PaddedPage& page_;
  Source reference_;
  std::vector<Column> columns_;  // One for each byte, and a spare at either end.
  std::vector<Point> places_;    // By the hash of the pels above; at row 0 if there is none.
  int column_ = 0;
  int streak_ = 0;
};

}  // namespace qcodec::bilevel_mix
