#pragma once

// The tables of `lanes`, a static rANS coder for numbers below 2^16 in many contexts.
//
// A number is a token, which has a frequency in each context, and some plain low bits. Numbers
// below 16 are tokens of their own, and each further octave has four.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>

#include "codec/error.h"
#include "codec/fixed_log.h"
#include "codec/number_model.h"

namespace qcodec::lanes {

inline constexpr int kTokens = 64;
inline constexpr int kDirectTokens = 16;

constexpr int plain_bits(int token) { return token < kDirectTokens ? 0 : token / 4 - 2; }

// What is left of a token's numbers without their plain bits.
constexpr int leading_part(int token) { return token < kDirectTokens ? token : 4 + token % 4; }

constexpr int token_of(int number) {
  if (number < kDirectTokens) return number;
  const int bits = static_cast<int>(std::bit_width(static_cast<unsigned>(number))) - 3;
  return 4 + 4 * bits + (number >> bits);
}

// Frequencies are fractions of 2^kPrecision. Two more bits would save 0.1%, but a decoder's tables
// would no longer stay near the core.
inline constexpr int kPrecision = 10;
inline constexpr int kTotal = 1 << kPrecision;

using Counts = std::array<std::uint32_t, kTokens>;

// One context's distribution. It is written as the rounded square roots of its frequencies, since
// on that scale an error costs every token the same.
class Table {
 public:
  // That of a context which never occurs.
  Table() = default;

  explicit Table(const Counts& counts) {
    const auto total = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    // Few occurrences do not repay a precise description.
    const std::uint64_t scale = std::min<std::uint64_t>(total / 6 + 1, kMaxRoot * kMaxRoot);
    for (int token = 0; token < kTokens; ++token) {
      if (counts[token] == 0) continue;
      const std::uint64_t square = counts[token] * scale;
      int root = 1;
      while (total * root * (root + 1) < square) ++root;
      roots_[token] = static_cast<std::uint8_t>(root);
      size_ = token + 1;
    }
    set_frequencies();
  }

  // Tokens from this one on do not occur.
  int size() const { return size_; }
  int frequency(int token) const { return frequencies_[token]; }

  double bits(int token) const {
    const auto log = static_cast<double>(fixed_log2(frequency(token))) / (1 << kLogFractionBits);
    return kPrecision - log + plain_bits(token);
  }

  // Writes or reads `tables`, each of which tends to resemble the one before.
  template <typename Coder>
  static void code(Coder& coder, std::span<Table> tables) {
    NumberModel size_model;
    RootModels root_models;
    Table before;
    for (Table& table : tables) {
      table.size_ = before.size_ + size_model.code_signed(coder, table.size_ - before.size_);
      if (table.size_ < 0 || table.size_ > kTokens) throw_damaged("a table's size is out of range");
      table.code_roots(coder, root_models, before);
      if constexpr (Coder::kDecoding) table.set_frequencies();
      before = table;
    }
  }

 private:
  static constexpr int kMaxRoot = 63;
  using RootModels = std::array<NumberModel, 8>;

  // A root is guessed from the one before it, changed as it changed in the table before.
  template <typename Coder>
  void code_roots(Coder& coder, RootModels& models, const Table& before) {
    int left = 0;
    int left_before = 0;
    for (int token = 0; token < size_; ++token) {
      const int root_before = before.roots_[token];
      const int guess =
          std::min((left + 1) * (root_before + 1) * 2 / (left_before + 1) + 1, 2 * kMaxRoot) / 2 -
          1;
      NumberModel& model = models[token == 0 ? 7 : std::bit_width(std::max(guess, 0) + 0U)];
      left = guess + model.code_signed(coder, roots_[token] - guess);
      if (left < 0 || left > kMaxRoot) throw_damaged("a table's entry is out of range");
      roots_[token] = static_cast<std::uint8_t>(left);
      left_before = root_before;
    }
  }

  // Tokens too rare for a share of their own get 1, and the others divide what is left.
  void set_frequencies() {
    int squares = 0;
    for (const int root : roots_) squares += root * root;
    int shared = kTotal;
    int common_squares = 0;
    const auto rare = [&](int root) { return root * root * (kTotal - kTokens) < squares; };
    for (const int root : roots_) {
      if (!rare(root)) common_squares += root * root;
      if (rare(root) && root != 0) --shared;
    }
    if (squares == 0) return;
    int sum = 0;
    int start = 0;
    for (int token = 0; token < size_; ++token) {
      const int root = roots_[token];
      if (rare(root)) {
        frequencies_[token] = root != 0 ? 1 : 0;
      } else {
        sum += root * root;
        const int end = (sum * shared + common_squares / 2) / common_squares;
        frequencies_[token] = static_cast<std::uint16_t>(end - start);
        start = end;
      }
    }
  }

  int size_ = 0;
  std::array<std::uint8_t, kTokens> roots_{};
  std::array<std::uint16_t, kTokens> frequencies_{};
};

}  // namespace qcodec::lanes
