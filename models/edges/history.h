#pragma once

// What an edge remembers of the rows above: its last move, the turn before that, and how many rows
// lie between the two. Together they tell its slope.

#include <algorithm>
#include <cstdint>

namespace qcodec::edges {

// Moves of this many pels or more are long, and remembered as alike.
inline constexpr int kLongMove = 2;
inline constexpr int kMoveClasses = 2 * kLongMove + 1;

struct History {
  // For `last`, beyond the moves: the edge has just begun or ended a new run.
  static constexpr int kStartOfNewRun = kMoveClasses;
  static constexpr int kEndOfNewRun = kMoveClasses + 1;
  static constexpr int kLasts = kMoveClasses + 2;

  enum Turn : std::uint8_t { left, right, birth };
  static constexpr int kTurns = 3;
  static constexpr int kLongestWait = 5;
  static constexpr int kWaitClasses = 3;

  int colour = 0;    // Of the pels to the edge's left.
  int last = 0;      // Its last move plus kLongMove. Staying in place is a move of 0.
  Turn turn = left;  // The latest thing that it did before that, other than staying in place.
  int wait = 1;      // Rows from `turn` to `last`.

  constexpr History after(int move) const {
    const int next = move + kLongMove;
    if (last == kLongMove) return {colour, next, turn, std::min(wait + 1, kLongestWait)};
    if (last >= kMoveClasses) return {colour, next, birth, 1};
    return {colour, next, last < kLongMove ? left : right, 1};
  }

  // All that contexts tell apart. A new edge has no turn, so its two kinds take the place of one.
  static constexpr int kClasses = 2 * (kMoveClasses * kTurns * kWaitClasses + 2);
  constexpr int context_class() const {
    const int wait_class = (wait > 1) + (wait == kLongestWait);
    const int moves = last < kMoveClasses ? (last * kTurns + turn) * kWaitClasses + wait_class
                                          : kClasses / 2 - (kLasts - last);
    return 2 * moves + colour;
  }

  // The lowest four bits of a number are the last move and the colour.
  static constexpr int kNumbers = 16 * kTurns * kLongestWait;
  constexpr int number() const { return ((wait - 1) * kTurns + turn) * 16 + 2 * last + colour; }
  static constexpr History numbered(unsigned number) {
    return {static_cast<int>(number % 2), static_cast<int>(number % 16 / 2),
            static_cast<Turn>(number / 16 % kTurns), static_cast<int>(number / 16 / kTurns + 1)};
  }
};

}  // namespace qcodec::edges
