#pragma once

// What the network is told about a pel, in the order of its inputs.

#include <array>
#include <cstdint>

namespace qcodec::gray_mix {

inline constexpr int kPredictors = 4;
inline constexpr int kBlockSide = 8;  // As in JPEG, which many scans have been through.

// Differences between Q6 samples, each kind with a gain that brings it to about the others' size.
struct Differences {
  static constexpr int kErrorGain = 2;
  static constexpr int kPredictionGain = 8;
  static constexpr int kRivalErrorGain = 4;
  static constexpr int kBiasGainBits = 3;
  static constexpr int kClippedSpreads = 4;  // An end of the range matters from this near.

  std::array<std::int32_t, 20> errors;      // Of the guesses at the nearest neighbours.
  std::array<std::int32_t, 27> neighbours;  // Less the guess, as are the predictions and the match.
  struct {
    std::int32_t prediction;
    std::int32_t west_error;  // Less the guess's error there.
    std::int32_t north_error;
  } predictors[kPredictors];
  std::int32_t column_bias;
  std::int32_t row_bias;
  std::int32_t clipped_below;
  std::int32_t clipped_above;
  std::int32_t match;
};

// Q7, within the network's kMaxActivation.
struct Inputs {
  static constexpr int kOne = 128;
  static constexpr int kOctave = 64;  // On the logarithmic scales.

  std::array<std::int16_t, sizeof(Differences) / sizeof(std::int32_t)> differences;  // In spreads.
  std::array<std::int16_t, 16> error_magnitudes;  // Of the first differences.

  // Logarithms of magnitudes, relative to the spread.
  std::array<std::int16_t, kPredictors> misses;
  std::int16_t disagreement;  // Of the predictions with the guess.
  std::int16_t wide_miss;
  std::int16_t column_miss;
  std::int16_t vertical_gradient;
  std::int16_t horizontal_gradient;
  std::int16_t phase_miss;

  std::int16_t log_spread;  // Relative to two levels.
  std::int16_t brightness;  // These two run from -kOne to kOne.
  std::int16_t column;
  std::int16_t match_strength;
  std::int16_t obvious;
  std::int16_t bias;
  std::array<std::int16_t, kBlockSide> column_in_block;  // These two are one-hot.
  std::array<std::int16_t, kBlockSide> row_in_block;
};

}  // namespace qcodec::gray_mix
