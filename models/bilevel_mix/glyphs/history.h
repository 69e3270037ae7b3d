#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix {

// What one of the numbers that place glyphs is coded under.
struct NumberContext {
  enum class Field { symbol, indent, depth, left, bottom };
  static constexpr int kFields = 5;

  Field field = Field::symbol;
  int first = 0;
  int second = 0;
  std::array<std::uint64_t, 3> more{};
  int guess = 0;  // A likely value.
};

// The glyphs just before the next one, as contexts for its numbers.
class GlyphHistory {
 public:
  using Field = NumberContext::Field;

  void start_line() {
    last_ = before_last_ = 0;
    word_ = 0;
    excess_ = 0;
    rises_ = 0;
  }

  NumberContext symbol() const {
    return {Field::symbol, last_, before_last_, {latest(3), word_, latest(kSymbols)}};
  }

  NumberContext left(int detail, int symbol) const {
    const std::uint64_t after_excess = mix_hash(mix_hash(0, detail), excess_ + kMaxError);
    return {Field::left,
            detail,
            symbol,
            {pair(symbol), mix_hash(word_, symbol), after_excess},
            2 * space_};
  }

  // `peer` is the symbol, or 0 if its family's drop is not known yet.
  NumberContext bottom(int detail, int peer) const {
    const std::uint64_t hash = mix_hash(0, detail);
    return {Field::bottom,
            detail,
            peer,
            {pair(peer), mix_hash(hash, rises_ % kErrors), mix_hash(hash, rises_)}};
  }

  // `excess` and `rise` are the errors of the predicted left edge and bottom.
  void add(int symbol, bool starts_word, int excess, int rise) {
    std::shift_right(symbols_.begin(), symbols_.end(), 1);
    symbols_[0] = symbol;
    before_last_ = starts_word ? 0 : last_;
    last_ = symbol;
    word_ = mix_hash(starts_word ? 0 : word_, symbol);
    if (starts_word && excess > 0) space_ = excess;
    excess_ = std::clamp(excess, -kMaxError, kMaxError);
    rises_ = rises_ % kErrors * kErrors + std::clamp(rise, -kMaxError, kMaxError) + kMaxError;
  }

 private:
  static constexpr int kSymbols = 6;
  static constexpr int kMaxError = 3;
  static constexpr int kErrors = 2 * kMaxError + 1;

  std::uint64_t latest(int count) const {
    std::uint64_t hash = 0;
    for (int i = 0; i < count; ++i) hash = mix_hash(hash, symbols_[i]);
    return hash;
  }

  std::uint64_t pair(int symbol) const { return mix_hash(latest(1), symbol); }

  std::array<int, kSymbols> symbols_{};  // The latest first, across lines.
  int last_ = 0;                         // Within the line.
  int before_last_ = 0;                  // Within the word.
  std::uint64_t word_ = 0;
  int space_ = 0;  // The excess of the last space between words.
  int excess_ = 0;
  int rises_ = 0;  // The last two.
};

}  // namespace qcodec::bilevel_mix
