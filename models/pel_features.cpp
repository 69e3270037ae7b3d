#include "models/pel_features.h"

#include <algorithm>
#include <cstddef>

#include "models/glyph_guide.h"
#include "models/tally.h"

namespace qcodec::bilevel_mix {
namespace {

using Verdicts = PatternMemory::Verdicts;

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
  return {1 << bits, s.sharp(x, y) >> (4 - bits)};
}
constexpr Choice broad(const Surroundings& s, int x, int y, int bits) {
  return {1 << bits, s.broad(x, y) >> (4 - bits)};
}
constexpr Choice trust(const Surroundings& s) { return {GlyphGuide::kTrustLevels, s.trust}; }
constexpr Choice odds(const Surroundings& s) { return {kOddsLevels, s.odds}; }
constexpr Choice verdict(int value) { return {PatternMemory::kVerdicts, value}; }
constexpr Choice capped(int value, int size) { return {size, std::min(value, size - 1)}; }
constexpr Choice nearest(const Surroundings& s) { return pel(s, -1, 0) * block<1, 1, -1, 1>(s); }

// The ink among the 24 nearest pels, and among the 60 nearest.
constexpr int near_tone(const Surroundings& s) { return count_ones(s.block<0, 3, -3, 3>()); }
constexpr int wide_tone(const Surroundings& s) { return count_ones(s.block<0, 5, -5, 5>()); }

// The pels so far that the sharp guide got wrong, as those with ink and those without.
constexpr Choice misses(const Surroundings& s) {
  const std::uint64_t expected = s.sharp_pels(0) >> 4 << 7 | s.sharp_pels(-1);
  const std::uint64_t actual = s.block<0, 1, -3, 3>();
  return capped(count_ones(actual & ~expected), 4) * capped(count_ones(expected & ~actual), 4);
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

constexpr auto common_inputs(const Surroundings& s) {
  return std::array{
      block<0, 1, -2, 2>(s) * block<2, 2, -1, 1>(s),
      block<0, 2, -4, -2>(s),
      block<1, 3, 1, 3>(s),
      block<2, 4, -2, 0>(s),
      block<0, 1, -8, -5>(s),
      block<1, 2, 4, 7>(s),
      block<4, 5, 0, 3>(s),
      block<3, 6, -4, -3>(s),
      block<5, 8, -1, 0>(s),
  };
}

constexpr auto glyph_inputs(const Surroundings& s) {
  return std::array{
      sharp(s, 0, 0, 4) * broad(s, 0, 0, 4),
      sharp(s, 0, 0, 3) * trust(s),
      sharp(s, -1, 0, 3) * pel(s, -1, 0) * sharp(s, 0, -1, 3) * pel(s, 0, -1),
      sharp(s, -1, -1, 3) * pel(s, -1, -1) * sharp(s, 1, -1, 3) * pel(s, 1, -1),
      sharp(s, 1, 0, 3) * sharp(s, 0, 1, 3),
      sharp(s, -1, 1, 3) * sharp(s, 1, 1, 3),
      broad(s, -1, 0, 3) * pel(s, -1, 0) * broad(s, 0, -1, 3) * pel(s, 0, -1),
      broad(s, 1, 0, 3) * broad(s, 0, 1, 3),
      broad(s, -2, 0, 3) * pel(s, -2, 0) * broad(s, 0, -2, 3) * pel(s, 0, -2),
      broad(s, 2, -1, 2) * pel(s, 2, -1) * broad(s, 1, -1, 3) * pel(s, 1, -1),
      broad(s, -1, -2, 2) * pel(s, -1, -2) * broad(s, 1, -2, 2) * pel(s, 1, -2),
      broad(s, 2, 0, 2) * broad(s, 0, 2, 2) * broad(s, 2, 1, 2) * broad(s, -2, 1, 2),
      sharp_block<1>(s),
      misses(s),
  };
}

constexpr auto plain_inputs(const Surroundings& s) {
  return std::array{
      block<2, 3, -8, -5>(s),   block<3, 4, 4, 7>(s),
      block<4, 6, -7, -5>(s),   block<5, 6, 4, 7>(s),
      block<6, 8, 1, 3>(s),     block<5, 6, -2, -2>(s) * block<7, 8, -4, -2>(s),
      block<9, 12, -1, 0>(s),   block<0, 1, -12, -9>(s),
      block<1, 2, 8, 11>(s),    Choice{25, near_tone(s)} * Choice{2, s.parity},
      Choice{61, wide_tone(s)},
  };
}

constexpr auto glyph_verdicts(const Verdicts& v) { return std::array{verdict(v[0])}; }

constexpr auto plain_verdicts(const Verdicts& v) {
  return std::array{verdict(v[0]), verdict(v[1]), verdict(v[2])};
}

constexpr auto screen_verdicts(const Verdicts& v) {
  return std::array{verdict(v[0]), verdict(v[1]), verdict(v[2]),
                    verdict(v[3]), verdict(v[4]), verdict(v[5])};
}

constexpr auto page_inputs(const Surroundings& s) {
  return std::array{
      Choice{256, s.far_pels >> 8},
      Choice{256, s.far_pels & 0xFF},
      Choice{1024, s.phase % 1024},
  };
}

constexpr auto glyph_outputs(const Surroundings& s) {
  return std::array{nearest(s), trust(s), sharp(s, 0, 0, 4), misses(s)};
}

constexpr auto plain_outputs(const Surroundings& s) {
  return std::array{nearest(s) * Choice{2, s.parity}, odds(s), Choice{31, wide_tone(s) / 2},
                    pel(s, -2, 0) * block<2, 2, -1, 1>(s) * Choice{2, s.screened ? 1 : 0}};
}

constexpr std::uint64_t pattern(int number, std::uint64_t pels) {
  return mix_hash(mix_hash(0, number), pels);
}

auto glyph_patterns(const Surroundings& s) {
  return std::array{pattern(0, s.block<0, 3, -3, 3>() << 9 | sharp_block<1>(s).value)};
}

auto plain_patterns(const Surroundings& s) {
  return std::array{pattern(1, s.block<0, 3, -3, 3>()), pattern(2, s.block<0, 8, -3, 3>()),
                    pattern(3, s.block<0, 2, -10, 10>())};
}

auto screen_patterns(const Surroundings& s) {
  return std::array{pattern(1, s.block<0, 3, -3, 3>()),
                    pattern(4, s.block<0, 5, -5, 5>()),
                    pattern(5, s.block<0, 1, -2, 1>() << 8 | s.far_pels >> 8),
                    pattern(6, s.block<0, 2, -2, 2>() << 16 | s.far_pels),
                    pattern(7, s.block<0, 2, -2, 2>() << 16 | s.phase),
                    pattern(8, (wide_tone(s) << 2 | s.far_pels >> 14) << 16 | s.phase)};
}

template <std::size_t Count>
constexpr int rows_of(const std::array<Choice, Count>& choices) {
  int rows = 0;
  for (const Choice& choice : choices) rows += choice.size;
  return rows;
}

// Where each list's rows begin.
constexpr int kGlyphOutputs = 0;
constexpr int kPlainOutputs = kGlyphOutputs + rows_of(glyph_outputs({}));
constexpr int kCommonInputs = kPlainOutputs + rows_of(plain_outputs({}));
constexpr int kGlyphInputs = kCommonInputs + rows_of(common_inputs({}));
constexpr int kPlainInputs = kGlyphInputs + rows_of(glyph_inputs({}));
constexpr int kGlyphVerdicts = kPlainInputs + rows_of(plain_inputs({}));
constexpr int kPlainVerdicts = kGlyphVerdicts + rows_of(glyph_verdicts({}));
constexpr int kScreenVerdicts = kPlainVerdicts + rows_of(plain_verdicts({}));
constexpr int kPageInputs = kScreenVerdicts + rows_of(screen_verdicts({}));
constexpr int kEnd = kPageInputs + rows_of(page_inputs({}));

template <std::size_t Count>
std::uint16_t* put_rows(const std::array<Choice, Count>& choices, int first_row,
                        std::uint16_t* out) {
#pragma GCC unroll 32
  for (const Choice& choice : choices) {
    *out++ = static_cast<std::uint16_t>(first_row + choice.value);
    first_row += choice.size;
  }
  return out;
}

}  // namespace

RowCounts row_counts() { return {kCommonInputs, kPageInputs, kEnd}; }

[[gnu::flatten]] void find_features(const Surroundings& around, PatternMemory& memory,
                                    Features& features) {
  std::uint16_t* out = features.inputs.data();
  // The memory is slow, so it is asked first and heard last.
  const auto consult = [&](const auto& patterns, const auto& inputs, int first_row) {
    memory.prepare(patterns);
    out = put_rows(common_inputs(around), kCommonInputs, out);
    out = put_rows(inputs(around), first_row, out);
    return memory.recall(patterns);
  };
  if (around.trust != 0) {
    const Verdicts verdicts = consult(glyph_patterns(around), glyph_inputs, kGlyphInputs);
    out = put_rows(glyph_verdicts(verdicts), kGlyphVerdicts, out);
    put_rows(glyph_outputs(around), kGlyphOutputs, features.outputs.data());
  } else if (!around.screened) {
    const Verdicts verdicts = consult(plain_patterns(around), plain_inputs, kPlainInputs);
    out = put_rows(plain_verdicts(verdicts), kPlainVerdicts, out);
    put_rows(plain_outputs(around), kPlainOutputs, features.outputs.data());
  } else {
    const Verdicts verdicts = consult(screen_patterns(around), plain_inputs, kPlainInputs);
    out = put_rows(screen_verdicts(verdicts), kScreenVerdicts, out);
    out = put_rows(page_inputs(around), kPageInputs, out);
    put_rows(plain_outputs(around), kPlainOutputs, features.outputs.data());
  }
  features.odds = static_cast<std::uint8_t>(around.odds);
  features.input_count = static_cast<std::uint8_t>(out - features.inputs.data());
}

}  // namespace qcodec::bilevel_mix
