#pragma once

// Sixteen active blocks side by side, each in a *lane*. All that is known of them is held in rows
// with a number for each lane, so vector code needs no shuffles, whatever its width.
//
// Most rows hold pairs of 16-bit numbers. Pels and dequantised coefficients are in sixteenths, and
// pels are centred on 0. "Qn" marks a number with n fraction bits.

#include <array>
#include <bit>
#include <cstdint>

#include "models/jpeg/design.h"

namespace qcodec::jpeg {

inline constexpr int kGroupSize = 16;
inline constexpr int kWhite = 127 * 16;
inline constexpr int kBlack = -128 * 16;

struct alignas(64) Row : std::array<std::int32_t, kGroupSize> {};

template <int Count>
using Rows = std::array<Row, Count>;

// A bit for each lane.
using LaneSet = unsigned;

constexpr LaneSet first_lanes(int count) { return (1U << count) - 1; }

template <typename Visit>
void for_each_lane(LaneSet lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

// What a block keeps from step to step.
struct Group {
  Row seat;  // Its number among the active blocks. Not a pair.
  Row end;   // The rank from which it has only zeros, once that is known. Not a pair.
  // By rank. A known coefficient comes with the first forecast's error. In the place of an unknown
  // one are two forecasts, or the two guides' coefficients.
  Rows<64> block;

  // The rest is needed only until the block ends.
  Row paper;      // The pel value of the paper around it. Not a pair.
  Row lengths;    // Of the blocks above and to the left, in steps.
  Row tally;      // Of the last step's quantised coefficients: how many were not 0, and how large.
  Row agreement;  // Sums over the AC so far: how far they went the way of each forecast.
  Row energy;     // Likewise: their sizes, and those of the first forecast's errors.
  Rows<8> borders;   // The pels along its upper and left borders, as seen from the other side.
  Rows<8> mismatch;  // By frequency: how the known coefficients fail to meet each of those.
  Rows<kMaxMemory> memory;
};

// A distribution's logistic curve. The scale is that of quantised values.
struct Part {
  Row mean;    // Q6.
  Row spread;  // The logarithm of the distance in which the odds double, in Q8.
  Row share;   // The logarithm of its weight, in Q8. That of the first part is 0.
};

inline constexpr int kMinSpread = -6 * 256;
inline constexpr int kMaxSpread = 9 * 256;

// One of a step's coefficients.
struct Coefficient {
  Rows<kMaxTerms> terms;
  Rows<kMaxSizes> sizes;
  std::array<Part, kMaxParts> parts;
  Row value;  // Quantised. Not a pair.
};

// A group's step, from what the network is shown to what is coded.
struct View {
  Rows<kMaxInputs> inputs;
  Row base;      // What the means are relative to: a guess at the DC, or 0. Not a pair.
  Row end_odds;  // The logarithm of the odds that a block ends here, in Q8.
  std::array<Coefficient, kMaxStepCount> coefficients;
};

// Pels from 0 to 255, four to a word with the first lowest.
inline constexpr int kPelWords = 16;

// What a group starts from, besides its own `paper`, `lengths` and `borders`.
struct Opening {
  Rows<4> summaries;  // `agreement` and `energy` of the block above, then of that to the left.
  Row behind;         // The DC of those two.
  Row ahead;          // The levels of the blocks below and to the right, dequantised.
  Row activity;       // Bits for some blocks around. Not a pair.
  std::array<Rows<kPelWords>, 2> guides;

  // The lower bit of each two in `activity`.
  static constexpr int kUnknown = 0;  // Whether the blocks above and to the left come later.
  static constexpr int kAhead = 2;    // Whether those below and to the right are active.
  static constexpr int kCorners = 4;  // Whether those above right and below left are.
};

// What a finished group leaves.
struct Painting {
  Rows<8> borders;  // The lower and the right one.
  Rows<kPelWords> pels;
};

}  // namespace qcodec::jpeg
