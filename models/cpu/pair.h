#pragma once

#include <cstdint>

namespace qcodec {

// Two 16-bit numbers in one 32-bit lane.
constexpr std::int32_t pair_of(int low, int high) {
  return static_cast<std::int32_t>(static_cast<std::uint32_t>(high) << 16 | (low & 0xFFFF));
}

}  // namespace qcodec
