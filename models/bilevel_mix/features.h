#pragma once

#include <array>
#include <cstdint>

#include "models/bilevel_mix/pattern_memory.h"
#include "models/bilevel_mix/surroundings.h"

namespace qcodec::bilevel_mix {

// Halftones repay a wider network, in which each choice takes this many rows side by side.
inline constexpr int kScreenSpan = 3;

// The rows of the network's weights that one pel uses.
struct Features {
  static constexpr int kMaxInputs = 33;
  static constexpr int kOutputs = 2;

  std::array<std::uint16_t, kOutputs> outputs{};
  std::uint8_t odds = 0;  // As in the surroundings; the trainer picks its examples by it.
  std::uint8_t span = 1;
  std::uint8_t input_count = 0;
  std::array<std::uint16_t, kMaxInputs> inputs{};
};

// Where each kind of row ends, in the order in which they lie.
struct RowCounts {
  int outputs;
  int text;      // Inputs that pages without a screen use.
  int built_in;  // The rest start at zero.
  int all;
};

RowCounts row_counts();

// Looks the surroundings up in `memory`, which should next learn the pel.
void find_features(const Surroundings& around, PatternMemory& memory, Features& features);

}  // namespace qcodec::bilevel_mix
