#include "models/bilevel_mix/features.h"

#include <algorithm>
#include <cstddef>

#include "models/bilevel_mix/glyphs/guide.h"
#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix {
namespace {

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

template <std::size_t Count>
constexpr int rows_of(const std::array<Choice, Count>& choices) {
  int rows = 0;
  for (const Choice& choice : choices) rows += choice.size;
  return rows;
}

template <std::size_t Count>
constexpr int rows_of(const std::array<std::uint64_t, Count>& /*patterns*/) {
  return Count * PatternMemory::kStates;
}

// Where each list's rows begin.
constexpr int kGlyphOutputs = 0;
constexpr int kPlainOutputs = kGlyphOutputs + rows_of(glyph_outputs({}));
constexpr int kScreenOutputs = kPlainOutputs + rows_of(plain_outputs({}));
constexpr int kTextInputs = kScreenOutputs + kScreenSpan * rows_of(screen_outputs({}));
constexpr int kGlyphInputs = kTextInputs + rows_of(text_inputs({}));
constexpr int kGlyphStates = kGlyphInputs + rows_of(glyph_inputs({}));
constexpr int kPlainInputs = kGlyphStates + rows_of(glyph_patterns({}));
constexpr int kPlainStates = kPlainInputs + rows_of(plain_inputs({}));
constexpr int kScreenInputs = kPlainStates + rows_of(plain_patterns({}));
constexpr int kScreenStates = kScreenInputs + kScreenSpan * rows_of(screen_inputs({}));
constexpr int kPageInputs = kScreenStates + kScreenSpan * rows_of(screen_patterns({}));
constexpr int kEnd = kPageInputs + kScreenSpan * rows_of(page_inputs({}));

// Turns choices into row numbers, where each choice takes `Span` rows.
template <int Span>
class RowList {
 public:
  explicit RowList(std::uint16_t* rows) : next_(rows) {}

  template <std::size_t Count>
  void add(const std::array<Choice, Count>& choices, int first_row) {
#pragma GCC unroll 32
    for (const Choice& choice : choices) {
      *next_++ = static_cast<std::uint16_t>(first_row + Span * choice.value);
      first_row += Span * choice.size;
    }
  }

  template <std::size_t Count>
  void add(const std::array<int, Count>& states, int first_row) {
    std::array<Choice, Count> choices{};
    for (std::size_t i = 0; i < Count; ++i) choices[i] = {PatternMemory::kStates, states[i]};
    add(choices, first_row);
  }

  void close(Features& features) const {
    features.span = Span;
    features.input_count = static_cast<std::uint8_t>(next_ - features.inputs.data());
  }

 private:
  std::uint16_t* next_;
};

// Hash slots are prefetched first and read last, to hide the cache misses.
template <auto Patterns, auto Outputs, auto Inputs, int FirstOutput, int FirstInput>
[[gnu::flatten]] void find_text_features(const Surroundings& s, PatternMemory& memory,
                                         Features& features) {
  const auto patterns = memory.prefetch(Patterns(s));
  RowList<1>(features.outputs.data()).add(Outputs(s), FirstOutput);
  RowList<1> inputs(features.inputs.data());
  inputs.add(text_inputs(s), kTextInputs);
  inputs.add(Inputs(s), FirstInput);
  inputs.add(memory.look_up(patterns), FirstInput + rows_of(Inputs({})));
  inputs.close(features);
}

[[gnu::flatten]] void find_screen_features(const Surroundings& s, PatternMemory& memory,
                                           Features& features) {
  const auto patterns = memory.prefetch(screen_patterns(s));
  RowList<kScreenSpan>(features.outputs.data()).add(screen_outputs(s), kScreenOutputs);
  RowList<kScreenSpan> inputs(features.inputs.data());
  inputs.add(screen_inputs(s), kScreenInputs);
  inputs.add(memory.look_up(patterns), kScreenStates);
  inputs.add(page_inputs(s), kPageInputs);
  inputs.close(features);
}

}  // namespace

RowCounts row_counts() { return {kTextInputs, kScreenInputs, kPageInputs, kEnd}; }

void find_features(const Surroundings& around, PatternMemory& memory, Features& features) {
  features.odds = static_cast<std::uint8_t>(around.odds);
  if (around.trust != 0) {
    find_text_features<glyph_patterns, glyph_outputs, glyph_inputs, kGlyphOutputs, kGlyphInputs>(
        around, memory, features);
  } else if (around.screened) {
    find_screen_features(around, memory, features);
  } else {
    find_text_features<plain_patterns, plain_outputs, plain_inputs, kPlainOutputs, kPlainInputs>(
        around, memory, features);
  }
}

}  // namespace qcodec::bilevel_mix
