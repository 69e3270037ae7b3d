#pragma once

// The shape of a network: the steps in which it takes a block's coefficients, and its layers.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "codec/bytes.h"
#include "models/jpeg/model.h"

namespace qcodec::jpeg {

// The index in a Block of the coefficient of each *rank*. Diagonal follows diagonal, and on each,
// every other coefficient comes first, so that the rest have known ones on both sides.
inline constexpr auto kScan = [] {
  std::array<std::uint8_t, 64> scan{};
  int rank = 0;
  for (int diagonal = 0; diagonal < 15; ++diagonal) {
    const int top = diagonal < 8 ? 0 : diagonal - 7;
    for (const int start : {top, top + 1}) {
      for (int v = start; v <= diagonal - top; v += 2) scan[rank++] = 8 * v + diagonal - v;
    }
  }
  return scan;
}();

inline constexpr auto kRanks = [] {
  std::array<std::uint8_t, 64> ranks{};
  for (int rank = 0; rank < 64; ++rank) ranks[kScan[rank]] = rank;
  return ranks;
}();

// Counts of pairs of 16-bit numbers, in which the network does everything.
inline constexpr int kOpeningInputs = 18;  // Of the first step.
inline constexpr int kCommonInputs = 6;    // Of every later one.
inline constexpr int kMaxInputs = 32;
inline constexpr int kMaxTerms = 7;
inline constexpr int kMaxSizes = 5;
inline constexpr int kMaxMemory = 24;
inline constexpr int kTile = 4;  // A layer's outputs are made so many at a time.

inline constexpr int kMaxStepCount = 8;  // Coefficients.
inline constexpr int kMaxParts = 2;      // Logistic curves in a coefficient's distribution.

// A layer's table has, for each tile of outputs, 2 * kTile biases of 32 bits, and then as many
// pairs of weights for each pair of inputs.
struct Layer {
  int inputs = 0;
  int outputs = 0;
  std::size_t offset = 0;

  std::size_t bytes() const { return std::size_t{8} * outputs * (inputs + 1); }
};

struct Step {
  int number = 0;
  int first = 0;  // Rank.
  int count = 0;
  int count_before = 0;
  bool may_end = false;  // Whether a block may have only zeros from here on, and say so.
  int rounds = 0;        // Of the forecast.
  int inputs = 0;

  Layer cell;                    // From the inputs and the memory to the next memory.
  Layer last;                    // From that to the outputs.
  std::size_t size_weights = 0;  // For each part of each coefficient.
};

struct Design {
  struct Plan {
    // A digit for each step's count. A dot before it lets blocks end there.
    std::string_view steps;
    int rounds = 0;  // Of the forecast. None for later components, which go by earlier ones.
    int memory = 0;  // In pairs.
    int parts = 1;
    bool rich = false;  // Whether the network is shown more of each coefficient.
  };

  // Without `table` nothing is predicted, which is how the trainer gathers its examples.
  explicit Design(const Plan& shape, ByteView table = {});

  bool guided() const { return plan.rounds == 0; }

  // In pairs. A part's mean is a sum of terms, each times a gate. Its spread leans on the sizes.
  int terms() const { return plan.rich ? kMaxTerms : 4; }
  int sizes() const { return plan.rich ? kMaxSizes : 4; }
  int part_outputs() const { return terms() + 1; }  // The gates, then the spread and the share.

  Plan plan;
  std::vector<Step> steps;
  std::size_t table_bytes = 0;
  ByteView weights;
};

// A model's networks: for the first component, and for the others.
struct Designs {
  Design first;
  Design later;
};

Design::Plan plan_of(Model model, bool later);

// The table is the first network's, then the other's.
Designs designs_of(Model model);

}  // namespace qcodec::jpeg
