#pragma once

// Sets of a block's coefficients, as masks in which bit k stands for place k of the zigzag.

#include <array>
#include <cstdint>

#include "codec/bytes.h"
#include "models/jpeg/coefficients.h"

namespace qcodec::jpeg {

using Mask = std::uint64_t;

// From a place in the zigzag to one in a Block.
inline constexpr std::array<std::uint8_t, 64> kNaturalOrder = [] {
  std::array<std::uint8_t, 64> order{};
  int k = 0;
  for (int diagonal = 0; diagonal < 15; ++diagonal) {
    for (int i = 0; i <= diagonal; ++i) {
      const int v = diagonal % 2 == 1 ? i : diagonal - i;
      if (v < 8 && diagonal - v < 8) order[k++] = 8 * v + diagonal - v;
    }
  }
  return order;
}();

// The places from `first` on, which may be 64.
constexpr Mask places_from(int first) { return first < 64 ? ~Mask{0} << first : 0; }

constexpr Mask places(int first, int last) { return places_from(first) & ~places_from(last + 1); }

// The coefficients whose magnitude is 2^shift or more.
inline Mask reaching(const Block& block, int shift) {
  // For each row of a block, and each set of its eight coefficients.
  static constexpr auto kZigzagged = [] {
    std::array<std::array<Mask, 256>, 8> masks{};
    for (int k = 0; k < 64; ++k)
      masks[kNaturalOrder[k] / 8][1 << kNaturalOrder[k] % 8] = Mask{1} << k;
    for (auto& row : masks) {
      for (int set = 1; set < 256; ++set) row[set] = row[set & -set] | row[set & (set - 1)];
    }
    return masks;
  }();
  constexpr std::uint64_t kLowBitsToTopByte = 0x0102040810204080;

  // Compilers make vector code of this loop.
  const auto most = static_cast<std::uint16_t>((1 << shift) - 1);
  const auto span = static_cast<std::uint16_t>(2 * most);
  std::array<std::uint8_t, 64> flags;
  for (int i = 0; i < 64; ++i) flags[i] = static_cast<std::uint16_t>(block[i] + most) > span;
  Mask mask = 0;
  for (int row = 0; row < 8; ++row) {
    const auto eight = load_little_endian<std::uint64_t>(&flags[8 * row]);
    mask |= kZigzagged[row][eight * kLowBitsToTopByte >> 56];
  }
  return mask;
}

}  // namespace qcodec::jpeg
