#pragma once

#include <algorithm>
#include <cstdint>

#include "container/byte_stream.h"
#include "container/page.h"

namespace qcodec::png {

// Filter 4's prediction. In 16 bits, so that the compiler can take many pels at once.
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

// Writes the source again: the chunks that were kept in `rest`, and new image data in their midst.
void restore(const Page& page, ByteView recipe, const ByteSource& rest, ByteSink& sink);

// Writes a new file. The page must be unsigned, and either min-is-black or else indexed with at
// most 8 bits and no alpha.
void write(Page page, ByteSink& sink);

}  // namespace qcodec::png
