#pragma once

#include <bit>
#include <cstdint>

#include "models/fixed_math.h"

namespace qcodec::gray_mix {

using namespace fixed_math;

// Predictions and errors are Q6 samples.
inline constexpr int kSampleBits = 6;

// Folds one more value into a hash, whose upper bits are the good ones.
constexpr std::uint32_t hash_in(std::uint32_t hash, std::uint32_t value) {
  return (std::rotl(hash, 15) + value + 1) * 0x9E3779B1U;
}

}  // namespace qcodec::gray_mix
