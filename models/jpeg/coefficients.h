#pragma once

// The quantised DCT coefficients of a JPEG, or of some of its rows of MCUs.

#include <array>
#include <cstdint>
#include <vector>

namespace qcodec::jpeg {

// Row by row, not in zigzag order: index 8 * v + u.
using Block = std::array<std::int16_t, 64>;

// All that the sizes of 8-bit JPEG's Huffman codes can give.
inline constexpr int kMaxAc = 1023;
inline constexpr int kMaxDc = 2047;

struct ComponentShape {
  int across = 1;  // Blocks in an MCU, 1..4 each way.
  int down = 1;
  std::array<std::uint16_t, 64> quantisers{};  // Any values, even 0. In the order of a Block.

  bool operator==(const ComponentShape&) const = default;
};

// What a decoder knows before it reads a slab's code.
struct SlabShape {
  int mcus_across = 0;
  int mcus_down = 0;
  std::vector<ComponentShape> components;  // 1..4.

  int blocks_across(int component) const { return mcus_across * components[component].across; }
  int blocks_down(int component) const { return mcus_down * components[component].down; }

  bool operator==(const SlabShape&) const = default;
};

// A component's blocks, row by row. Most of a page's have only a DC, and take no room for the rest.
struct BlockPlane {
  static constexpr std::uint32_t kFlat = UINT32_MAX;

  std::vector<std::int16_t> dc;      // The value, not a difference. Within kMaxDc of 0.
  std::vector<std::uint32_t> place;  // In `busy`, or kFlat exactly if every AC is 0.
  std::vector<Block> busy;           // In any order. Element 0 is 0; the others within kMaxAc of 0.
};

// Whole rows of MCUs, which are coded without regard to any others.
struct Slab {
  SlabShape shape;
  std::vector<BlockPlane> planes;  // One for each component.
};

}  // namespace qcodec::jpeg
