#pragma once

#include <algorithm>
#include <cstdint>

#include "imageio/streams/deflate/block.h"

namespace qcodec::deflate {

// Whose choice of tokens is predicted. The values are recorded in files.
enum class Method {
  literals,    // zlib's level 0 and Z_HUFFMAN_ONLY.
  runs,        // zlib's Z_RLE.
  zlib,        // Levels 1 to 9.
  libdeflate,  // Levels 2 to 9.
  zlib_ng,     // Levels 1 to 6.
  cheapest,    // Optimisers, and encoders that we do not know.
};

inline constexpr Method kLastMethod = Method::cheapest;

// What we take a stream's encoder to have been. Wrong settings only cost corrections.
struct Settings {
  static constexpr int kMaxLevel = 9;
  static constexpr int kMaxZlibNgLevel = 6;
  static constexpr int kMinWindowBits = 9;
  static constexpr int kMaxWindowBits = 15;
  static constexpr int kMaxMemoryLevel = 9;
  static constexpr int kNearTriple = 4096;
  static constexpr int kLookahead = kMaxLength + kMinLength + 1;  // Of the window, in zlib.

  // zlib ends a block when it has this many tokens.
  Position full_block() const { return (Position{64} << memory_level) - 1; }

  int max_distance() const { return (1 << window_bits) - kLookahead; }

  // How far back zlib looks. It never matches the first byte after `origin`, and only a chain's
  // first candidate may lie at the very edge of the window.
  int reach(Position position, Position origin, int first_distance) const {
    const int edge = first_distance == max_distance() ? 0 : 1;
    return static_cast<int>(
        std::min<std::int64_t>(max_distance() - edge, std::int64_t{position} - origin - 1));
  }

  Method method = Method::zlib;
  int level = 6;
  int window_bits = kMaxWindowBits;
  int memory_level = 8;
  bool filtered = false;     // Z_FILTERED: no match is shorter than 6.
  bool far_triples = false;  // A match of 3 may lie further back than kNearTriple.
  bool full_flush = false;   // No match reaches back over an empty stored block.
  Position piece_size = 0;   // In which zlib-ng was handed the data; 0 for all at once.
};

}  // namespace qcodec::deflate
