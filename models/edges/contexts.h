#pragma once

// The contexts of the `edges` model. All its states lie in one array, table after table.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "models/edges/history.h"

namespace qcodec::edges {

// Sorts distances into classes. Class i + 1 starts above `Limits[i]`.
template <int... Limits>
struct Classes {
  static constexpr std::size_t kCount = sizeof...(Limits) + 1;
  static constexpr std::uint32_t kBeyond = std::max({Limits...}) + 1;

  static constexpr std::size_t of(std::uint32_t distance) {
    return kTable[std::min(distance, kBeyond)];
  }

  static constexpr auto kTable = [] {
    std::array<std::uint8_t, kBeyond + 1> table{};
    for (int i = 0; i <= static_cast<int>(kBeyond); ++i) table[i] = ((i > Limits) + ...);
    return table;
  }();
};

using LeftClasses = Classes<1, 2, 3, 4, 6, 10, 40>;
using RightClasses = Classes<1, 2, 3, 5, 10>;
using RoomClasses = Classes<0, 1, 2, 3, 5, 7, 11, 15, 23, 31, 47, 63, 127, 255, 511>;

// What the walk did just before, in the same row.
enum Step : std::uint8_t { moved_left, stayed, moved_right, passed, made_run };
inline constexpr std::size_t kSteps = 5;

struct ContextTable {
  std::size_t first;  // Its place in the array.
  std::size_t contexts;
  std::size_t decisions;  // States in each context.

  constexpr std::size_t end() const { return first + contexts * decisions; }

  template <typename State>
  State* at(State* states, std::size_t context) const {
    return states + first + context * decisions;
  }
};

// An edge's *site* is what the row above tells of it: its history, and how far its neighbours are.
inline constexpr std::size_t kSpacings = LeftClasses::kCount * RightClasses::kCount;
inline constexpr std::size_t kSites = History::kClasses * kSpacings;

// Escapes are too few to learn from so many sites. Their *brief* ones have only the last move.
inline constexpr std::size_t kBriefSites = History::kLasts * 2 * kSpacings;

constexpr std::size_t site_of(History history) { return history.context_class() * kSpacings; }
constexpr std::size_t brief_site_of(History history) {
  return (history.last * 2 + history.colour) * kSpacings;
}
constexpr std::size_t left_share(int distance) {
  return LeftClasses::of(distance) * RightClasses::kCount;
}
constexpr std::size_t right_share(int distance) { return RightClasses::of(distance); }

// A site has a context for each step that may come before, with a new run counted as a pass. On
// the Q-Coder they fill one cache line, which can be fetched before that step is known.
inline constexpr std::size_t kStepsAtSite = 4;

// A step is one of four symbols: a move left, none, a move right, or an escape.
inline constexpr int kStepBits = 2;

// The decisions that tell escapes apart.
enum EscapeDecision : std::uint8_t { is_pass, is_new_run, is_rightwards };
inline constexpr std::size_t kEscapeDecisions = 3;

inline constexpr int kTokenBits = 3;
inline constexpr std::size_t kTokens = 1 << kTokenBits;

inline constexpr std::size_t kRooms = RoomClasses::kCount;
inline constexpr std::size_t kLasts = History::kLasts;
inline constexpr std::size_t kRunContexts = kRooms * kSteps * 2;

// Each context is filled up to a power of two. One of kEscapes has its decisions for every step
// before.
inline constexpr ContextTable kMoves = {0, (kSites * kStepsAtSite), 4};
inline constexpr ContextTable kEscapes = {kMoves.end(), kBriefSites, 16};
inline constexpr ContextTable kLongMoves = {kEscapes.end(), (kRooms * 2 * kLasts), kTokens};
inline constexpr ContextTable kLengths = {kLongMoves.end(), kRunContexts, kTokens};
inline constexpr ContextTable kGaps = {kLengths.end(), kRunContexts, kTokens};
inline constexpr ContextTable kRowEnds = {kGaps.end(), kRunContexts, 1};
inline constexpr ContextTable kRepeats = {kRowEnds.end(), 8, 1};
inline constexpr std::size_t kStateCount = kRepeats.end();

inline std::size_t long_move_context(int room, bool rightwards, History history) {
  return (RoomClasses::of(room) * 2 + rightwards) * kLasts + history.last;
}

inline std::size_t run_context(int room, std::size_t previous, int colour) {
  return (RoomClasses::of(room) * kSteps + previous) * 2 + colour;
}

}  // namespace qcodec::edges
