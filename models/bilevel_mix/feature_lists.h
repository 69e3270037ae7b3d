#pragma once

// What the network asks of a pel's surroundings. legacy/ rests on these lists too, so new ones go
// into more_feature_lists.h.

#include <algorithm>
#include <array>
#include <cstdint>

#include "models/bilevel_mix/logistic.h"
#include "models/bilevel_mix/surroundings.h"
#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix::lists {

// A choice of one row among `size`.
struct Choice {
  int size;
  int value;

  // Both choices at once.
  constexpr Choice operator*(Choice minor) const {
    return {size * minor.size, value * minor.size + minor.value};
  }
};

template <int Near, int Far, int Left, int Right>
constexpr Choice block(const Surroundings& s) {
  constexpr int kWidth = Right - Left + 1;
  constexpr int kPels =
      (Far - Near) * kWidth + (Near == 0 ? std::min(Right, -1) - Left + 1 : kWidth);
  return {1 << kPels, static_cast<int>(s.block<Near, Far, Left, Right>())};
}

constexpr Choice pel(const Surroundings& s, int x, int y) { return {2, s.pel(x, y)}; }
constexpr Choice sharp(const Surroundings& s, int x, int y, int bits) {
  return {1 << bits, s.sharp(x, y) >> (GlyphGuide::kLevelBits - bits)};
}
constexpr Choice broad(const Surroundings& s, int x, int y, int bits) {
  return {1 << bits, s.broad(x, y) >> (GlyphGuide::kLevelBits - bits)};
}
constexpr Choice trust(const Surroundings& s) { return {GlyphGuide::kTrustLevels, s.trust}; }
constexpr Choice odds(const Surroundings& s) { return {kOddsLevels, s.odds}; }
constexpr Choice nearest(const Surroundings& s) { return pel(s, -1, 0) * block<1, 1, -1, 1>(s); }

// How many of the known pels within `Reach` rows and columns are ink.
template <int Reach>
constexpr Choice tone(const Surroundings& s) {
  return {2 * Reach * (Reach + 1) + 1, count_ones(s.block<0, Reach, -Reach, Reach>())};
}

// The sharp guide's pels within `Reach` columns, in three rows.
template <int Reach>
constexpr Choice sharp_block(const Surroundings& s) {
  constexpr int kSize = 2 << 2 * Reach;
  const auto row = [&](int y) {
    return Choice{kSize, static_cast<int>(s.sharp_pels(y) >> (3 - Reach)) & (kSize - 1)};
  };
  return row(-1) * row(0) * row(1);
}

constexpr Choice innermost(const Surroundings& s) {
  return block<0, 1, -2, 2>(s) * block<2, 2, -1, 1>(s);
}

constexpr auto text_inputs(const Surroundings& s) {
  return std::array{innermost(s), block<0, 2, -4, -2>(s), block<1, 3, 1, 3>(s),
                    block<2, 4, -2, 0>(s), block<0, 1, -8, -5>(s)};
}

constexpr auto glyph_inputs(const Surroundings& s) {
  return std::array{
      sharp(s, 0, 0, 4) * broad(s, 0, 0, 4),
      sharp(s, -1, 0, 3) * pel(s, -1, 0) * sharp(s, 0, -1, 3) * pel(s, 0, -1),
      sharp(s, -1, -1, 3) * pel(s, -1, -1) * sharp(s, 1, -1, 3) * pel(s, 1, -1),
      sharp(s, 1, 0, 3) * sharp(s, 0, 1, 3),
      sharp(s, -1, 1, 3) * sharp(s, 1, 1, 3),
      broad(s, -1, 0, 3) * pel(s, -1, 0) * broad(s, 0, -1, 3) * pel(s, 0, -1),
      broad(s, -2, 0, 3) * pel(s, -2, 0) * broad(s, 0, -2, 3) * pel(s, 0, -2),
      broad(s, 2, 0, 2) * broad(s, 0, 2, 2) * broad(s, 2, 1, 2) * broad(s, -2, 1, 2),
      sharp_block<1>(s),
      sharp(s, 0, 0, 2) * trust(s),
  };
}

constexpr auto plain_inputs(const Surroundings& s) {
  return std::array{
      block<1, 2, 4, 7>(s),   block<4, 5, 0, 3>(s),    block<5, 8, -1, 0>(s),
      block<9, 12, -1, 0>(s), block<0, 1, -12, -9>(s), block<1, 2, 8, 11>(s),
  };
}

constexpr auto screen_inputs(const Surroundings& s) {
  return std::array{
      innermost(s),
      block<0, 2, -4, -2>(s),
      block<1, 3, 1, 3>(s),
      block<2, 3, -3, 0>(s),
      block<0, 1, -8, -5>(s),
      block<1, 2, 4, 7>(s),
      block<4, 5, -4, -1>(s),
      block<4, 5, 0, 3>(s),
      block<2, 3, -7, -4>(s),
      block<3, 4, 4, 6>(s),
      block<4, 5, -7, -5>(s),
      block<5, 6, 4, 6>(s),
      block<6, 7, -6, -4>(s),
      block<6, 7, -3, -1>(s),
      block<6, 7, 0, 2>(s),
      block<7, 8, 3, 5>(s),
      block<8, 9, -3, -1>(s),
      block<8, 9, 0, 2>(s),
      block<0, 1, -11, -9>(s),
      block<1, 2, 8, 10>(s),
      block<3, 4, 7, 9>(s),
      block<2, 3, -10, -8>(s),
      tone<3>(s) * Choice{2, s.parity},
      tone<5>(s),
  };
}

// These mean something else on every page.
constexpr auto page_inputs(const Surroundings& s) {
  return std::array{Choice{256, s.far_pels >> 8}, Choice{256, s.far_pels & 0xFF},
                    Choice{1024, s.phase % 1024}};
}

constexpr auto glyph_outputs(const Surroundings& s) { return std::array{nearest(s), trust(s)}; }
constexpr auto plain_outputs(const Surroundings& s) { return std::array{nearest(s), odds(s)}; }

constexpr auto screen_outputs(const Surroundings& s) {
  return std::array{nearest(s) * Choice{2, s.parity}, tone<5>(s)};
}

constexpr std::uint64_t pattern(int number, std::uint64_t pels) {
  return mix_hash(mix_hash(0, number), pels);
}

constexpr auto glyph_patterns(const Surroundings& s) {
  return std::array{pattern(0, s.block<0, 3, -3, 3>() << 9 | sharp_block<1>(s).value)};
}

constexpr auto plain_patterns(const Surroundings& s) {
  return std::array{pattern(1, s.block<0, 3, -3, 3>()), pattern(2, s.block<0, 8, -3, 3>()),
                    pattern(3, s.block<0, 2, -10, 10>())};
}

constexpr auto screen_patterns(const Surroundings& s) {
  return std::array{pattern(1, s.block<0, 3, -3, 3>()),
                    pattern(4, s.block<0, 5, -5, 5>()),
                    pattern(5, s.block<0, 1, -2, 1>() << 8 | s.far_pels >> 8),
                    pattern(6, s.block<0, 2, -2, 2>() << 16 | s.far_pels),
                    pattern(7, s.block<0, 2, -2, 2>() << 16 | s.phase),
                    pattern(8, (tone<5>(s).value << 2 | s.far_pels >> 14) << 16 | s.phase)};
}

}  // namespace qcodec::bilevel_mix::lists
