#pragma once

// A row's edges, as the walk leaves them for the row below.

#include <array>
#include <cstdint>

#include "models/edges/contexts.h"
#include "models/raster/changes.h"

namespace qcodec::edges {

// A history and its two sites, as one word.
class Trail {
 public:
  Trail() = default;
  constexpr explicit Trail(History history)
      : word_(history.number() << kNumberShift | brief_site_of(history) << kBriefShift |
              site_of(history)) {}

  History history() const { return History::numbered(word_ >> kNumberShift); }
  std::size_t site() const { return word_ % (1U << kBriefShift); }
  std::size_t brief_site() const { return word_ % (1U << kNumberShift) >> kBriefShift; }

  // These know nothing of the neighbours yet.
  Trail after(std::ptrdiff_t move) const;
  static Trail of_new_run(int colour_around, bool end);

  // What a run of some length adds to the trails of the edges at its start and at its end.
  struct Shares {
    std::uint32_t at_start, at_end;
  };
  static const Shares& shares(int length);
  void add(std::uint32_t share) { word_ += share; }

 private:
  static constexpr int kBriefShift = 14;
  static constexpr int kNumberShift = 24;
  static_assert(kSites <= 1 << kBriefShift && kBriefSites <= 1 << (kNumberShift - kBriefShift) &&
                History::kNumbers <= 1 << (32 - kNumberShift));

  std::uint32_t word_;
};

inline const Trail::Shares& Trail::shares(int length) {
  static constexpr auto kShares = [] {
    constexpr std::uint32_t kToBoth = (1 << kBriefShift) + 1;
    std::array<Shares, std::max(LeftClasses::kBeyond, RightClasses::kBeyond) + 1> table{};
    for (int i = 0; i < std::ssize(table); ++i) {
      table[i] = {static_cast<std::uint32_t>(right_share(i) * kToBoth),
                  static_cast<std::uint32_t>(left_share(i) * kToBoth)};
    }
    return table;
  }();
  return kShares[std::min<std::uint32_t>(length, kShares.size() - 1)];
}

inline Trail Trail::after(std::ptrdiff_t move) const {
  static constexpr auto kNext = [] {
    std::array<std::array<Trail, 8>, History::kNumbers> next{};
    for (int number = 0; number < History::kNumbers; ++number) {
      for (int i = 0; i < kMoveClasses; ++i) {
        next[number][i] = Trail(History::numbered(number).after(i - kLongMove));
      }
    }
    return next;
  }();
  return kNext[word_ >> kNumberShift][move + kLongMove];
}

inline Trail Trail::of_new_run(int colour_around, bool end) {
  static constexpr std::array kNew = {
      Trail({0, History::kStartOfNewRun}), Trail({1, History::kEndOfNewRun}),
      Trail({1, History::kStartOfNewRun}), Trail({0, History::kEndOfNewRun})};
  return kNew[2 * colour_around + end];
}

struct Edge {
  Change x;
  Trail trail;
};

// Puts an edge at `place`, and adds its distance from the one before to the sites of both.
inline void put_edge(Edge* place, int x, Trail trail) {
  const Trail::Shares& shares = Trail::shares(x - place[-1].x);
  place[-1].trail.add(shares.at_start);
  trail.add(shares.at_end);
  place->x = x;
  place->trail = trail;
}

// Gives an edge a new neighbour to its left.
inline void put_before(Edge* edge, int x) {
  edge->trail.add(Trail::shares(edge->x - x).at_end - Trail::shares(edge->x - edge[-1].x).at_end);
  edge[-1].x = x;
}

// A row has an edge at -1 in front, and sentinels at the width behind.
inline constexpr int kEdgeSentinels = 3;
constexpr std::size_t edges_in_row(int width) { return 1 + width + kEdgeSentinels; }

}  // namespace qcodec::edges
