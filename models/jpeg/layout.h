#pragma once

// The first pass over a component. It codes its flat blocks whole, with the Q-Coder, and leaves the
// *active* ones to the network.

#include <cstdint>
#include <vector>

#include "codec/q_coder.h"
#include "models/jpeg/coefficients.h"

namespace qcodec::jpeg {

struct Layout {
  int across = 0;
  int down = 0;
  // For each block, row by row: a flat one's DC, or that of the paper around an active one.
  std::vector<std::int16_t> levels;
  std::vector<std::uint32_t> active;  // Indices into `levels`, rising.
};

using LayoutEncoder = QEncoder<Q6State>;
using LayoutDecoder = QDecoder<Q6State>;

Layout encode_layout(LayoutEncoder& encoder, const Slab& slab, int component);
Layout decode_layout(LayoutDecoder& decoder, const SlabShape& shape, int component);

}  // namespace qcodec::jpeg
