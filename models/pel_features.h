#pragma once

#include <array>
#include <cstdint>

#include "models/pattern_memory.h"
#include "models/pel_surroundings.h"

namespace qcodec::bilevel_mix {

// The rows of the network's weights that one pel uses.
struct Features {
  static constexpr int kMaxInputs = 29;
  static constexpr int kOutputs = 4;

  std::array<std::uint16_t, kOutputs> outputs{};
  std::uint8_t odds = 0;  // As in the surroundings; the trainer picks its examples by it.
  std::uint8_t input_count = 0;
  std::array<std::uint16_t, kMaxInputs> inputs{};
};

// The output rows come first, then the input rows that are built in, then those that start at zero
// because they mean something else on every page.
struct RowCounts {
  int outputs;
  int built_in;  // With the outputs.
  int all;
};

RowCounts row_counts();

// Looks the surroundings up in `memory`, which should next learn the pel.
void find_features(const Surroundings& around, PatternMemory& memory, Features& features);

}  // namespace qcodec::bilevel_mix
