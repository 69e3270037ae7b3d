#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <optional>
#include <span>

#include "models/bilevel/line_contexts.h"

namespace qcodec {

// Where a pel of a template lies, seen from the pel being coded.
struct PelOffset {
  static constexpr int kMaxReach = 32;

  int right = 0;
  int up = 0;

  bool valid() const {
    if (up == 0) return right < 0 && right >= -kContextBits;
    return up > 0 && up <= kMaxReach && right >= -kMaxReach && right < kMaxReach;
  }

  bool operator==(const PelOffset&) const = default;
};

// Which pel gives each bit of a context.
using PelTemplate = std::array<std::optional<PelOffset>, kContextBits>;

// The bit for each of up to 16 different pels. One that lies d places to the left takes bit d - 1,
// where the pel loop has it anyway. The others take the free bits in turn, lowest first.
constexpr std::array<int, kContextBits> assign_bits(std::span<const PelOffset> pels) {
  unsigned taken = 0;
  for (const PelOffset& pel : pels) taken |= pel.up == 0 ? 1U << (-pel.right - 1) : 0;
  std::array<int, kContextBits> bits{};
  for (std::size_t i = 0; i < pels.size(); ++i) {
    bits[i] = pels[i].up == 0 ? -pels[i].right - 1 : std::countr_one(taken);
    taken |= 1U << bits[i];
  }
  return bits;
}

constexpr PelTemplate make_template(std::span<const PelOffset> pels) {
  const std::array<int, kContextBits> bits = assign_bits(pels);
  PelTemplate result;
  for (std::size_t i = 0; i < pels.size(); ++i) result[bits[i]] = pels[i];
  return result;
}

}  // namespace qcodec
