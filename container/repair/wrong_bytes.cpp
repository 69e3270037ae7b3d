#include "container/repair/wrong_bytes.h"

#include <algorithm>
#include <array>
#include <bit>

namespace qcodec {

namespace {

// A CRC is linear. So a wrong byte puts its flipped bits into the low byte of the register, and
// that byte and each after it then shift them on as if they were zeros. This table undoes one such
// step: the top byte that it left tells which multiple of the polynomial it added.
constexpr std::array<std::uint32_t, 256> kUndoStep = [] {
  constexpr std::uint32_t kPolynomial = 0xEDB88320;
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t low = 0; low < table.size(); ++low) {
    std::uint32_t added = low;
    for (int bit = 0; bit < 8; ++bit) added = added >> 1 ^ (added & 1) * kPolynomial;
    table[added >> 24] = added << 8 | low;
  }
  return table;
}();

}  // namespace

std::vector<WrongByte> explain_difference(std::uint32_t difference, std::uint64_t size) {
  std::vector<WrongByte> found;
  if (difference == 0) return found;
  for (std::uint64_t offset = size; offset-- > 0;) {
    difference = difference << 8 ^ kUndoStep[difference >> 24];
    if (difference <= UINT8_MAX) found.push_back({offset, static_cast<std::uint8_t>(difference)});
  }
  std::stable_partition(found.begin(), found.end(),
                        [](const WrongByte& byte) { return std::has_single_bit(byte.flipped); });
  return found;
}

}  // namespace qcodec
