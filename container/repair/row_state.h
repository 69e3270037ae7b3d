#pragma once

#include <cstdint>
#include <vector>

namespace qcodec {

// From the best to the worst.
enum class RowState : std::uint8_t {
  verified,
  unverified,  // Decoded from a damaged stripe, and kept.
  estimated,   // One of its colours is lost, and is guessed from the others.
  lost,
};

using RowStates = std::vector<RowState>;  // Of a plane.

}  // namespace qcodec
