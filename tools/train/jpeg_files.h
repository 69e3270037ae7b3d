#pragma once

// JPEGs as libjpeg reads and writes them.

#include <array>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/jpeg/coefficients.h"

namespace qcodec::jpeg::training {

using QuantiserTable = std::array<std::uint16_t, 64>;

// Y alone, or Y, Cb and Cr for each pel in turn.
struct Picture {
  int width = 0;
  int height = 0;
  int channels = 1;
  Bytes samples;
};

struct Settings {
  int quality = 75;
  std::vector<QuantiserTable> tables;  // In place of the standard ones at that quality.
  int across = 1;                      // The first component's blocks in an MCU.
  int down = 1;
};

// Adds a block, DC and all.
void append_block(BlockPlane& plane, Block block);

// The whole MCUs of a file.
Slab read_slab(ByteView file);

// Empty, unless the file is gray or YCbCr.
Picture read_picture(ByteView file);

Slab compress(const Picture& picture, const Settings& settings);

}  // namespace qcodec::jpeg::training
