#pragma once

#include <array>
#include <cstdint>

#include "models/bilevel_mix/glyphs/numbers.h"
#include "models/bilevel_mix/pattern_memory.h"
#include "models/bilevel_mix/surroundings.h"
#include "models/cpu/vector_target.h"

namespace qcodec::bilevel_mix {

// Halftones repay a wider network, in which each choice takes this many rows side by side.
inline constexpr int kScreenSpan = 3;

// The rows of the network's weights that one decision uses.
struct Features {
  static constexpr int kMaxInputs = 40;
  static constexpr int kMaxOutputs = 3;

  std::array<std::uint16_t, kMaxOutputs> outputs{};
  std::uint8_t odds = 0;  // As in the surroundings; the trainer picks its examples by it.
  std::uint8_t span = 1;
  std::uint8_t output_count = 0;
  std::uint8_t input_count = 0;
  std::array<std::uint16_t, kMaxInputs> inputs{};
};

// Where each kind of row ends, in the order in which they lie.
struct RowCounts {
  int outputs;
  int text;      // Inputs that pages without a screen use.
  int built_in;  // The rest start each page at zero.
  int all;
};

RowCounts row_counts();

// These look their patterns up in `memory`, which should next learn the outcome.
using PelFeatureFinder = void (*)(const Surroundings& around, PatternMemory& memory, Features&);
PelFeatureFinder pel_feature_finder(VectorTarget target);
void find_features(const NumberDecision& decision, PatternMemory& memory, Features& features);

}  // namespace qcodec::bilevel_mix
