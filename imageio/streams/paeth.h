#pragma once

#include <algorithm>
#include <cstdint>

namespace qcodec {

// The prediction of PNG's filter 4. In 16 bits, so that the compiler can take many pels at once.
inline std::uint8_t paeth(std::int16_t left, std::int16_t above, std::int16_t corner) {
  const auto distance = [](std::int16_t difference) {
    return std::max<std::int16_t>(difference, -difference);
  };
  const std::int16_t to_left = distance(above - corner);
  const std::int16_t to_above = distance(left - corner);
  const std::int16_t to_corner = distance(left + above - 2 * corner);
  const std::int16_t other = to_above <= to_corner ? above : corner;
  return to_left <= std::min(to_above, to_corner) ? left : other;
}

}  // namespace qcodec
