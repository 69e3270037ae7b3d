#pragma once

// What a Deflate block consists of (RFC 1951), with every choice that its encoder was free to make.

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/bytes.h"

namespace qcodec::deflate {

using Position = std::uint32_t;  // In the data.

inline constexpr Position kMaxDataSize = 1U << 31;
inline constexpr int kMinLength = 3;
inline constexpr int kMaxLength = 258;
inline constexpr int kMaxDistance = 32768;
inline constexpr int kMaxStoredSize = 65535;

// A literal, unless it says otherwise.
struct Token {
  bool is_match() const { return length > 1; }
  bool operator==(const Token&) const = default;

  int length = 1;
  int distance = 0;
};

inline constexpr int kEndOfBlock = 256;
inline constexpr int kFirstLengthSymbol = 257;
inline constexpr int kLastLengthSymbol = 285;
inline constexpr int kLastDistanceSymbol = 29;

// A header has room for two more symbols of each kind than have a meaning.
inline constexpr int kLiteralSymbols = 288;
inline constexpr int kDistanceSymbols = 32;
inline constexpr int kMaxCodeLength = 15;

// A length or distance as it is written: a symbol, and then extra bits.
struct Spelling {
  int symbol = 0;
  int extra_bits = 0;
  int extra = 0;
};

// Four symbols for each doubling. Length 258 has its own, but also fits the one before.
constexpr Spelling spell_length(int length, bool long_form = false) {
  if (length == kMaxLength && !long_form) return {kLastLengthSymbol, 0, 0};
  const unsigned value = length - kMinLength;
  const int bits = static_cast<int>(std::bit_width(value | 4)) - 3;
  return {kFirstLengthSymbol + 4 * bits + static_cast<int>(value >> bits), bits,
          static_cast<int>(value & ((1U << bits) - 1))};
}

// Two symbols for each doubling.
constexpr Spelling spell_distance(int distance) {
  const unsigned value = distance - 1;
  const int bits = static_cast<int>(std::bit_width(value | 2)) - 2;
  return {2 * bits + static_cast<int>(value >> bits), bits,
          static_cast<int>(value & ((1U << bits) - 1))};
}

// Eight bytes, since a block may have one for every three bytes of data.
struct Match {
  Match(Position start, Token token)
      : position(start), distance(token.distance), length(token.length) {}

  Token token() const { return {length, distance}; }

  Position position;
  std::uint16_t distance;
  std::uint16_t length : 15;
  std::uint16_t long_form : 1 = 0;  // See spell_length.
};

// A number for each symbol of a block's two codes.
template <typename T>
struct PerSymbol {
  bool operator==(const PerSymbol&) const = default;

  std::array<T, kLiteralSymbols> literals{};  // And the end of the block, and lengths.
  std::array<T, kDistanceSymbols> distances{};
};

using CodeLengths = PerSymbol<std::uint8_t>;
using SymbolCounts = PerSymbol<std::uint32_t>;

inline constexpr CodeLengths kFixedLengths = [] {
  CodeLengths fixed;
  for (int symbol = 0; symbol < kLiteralSymbols; ++symbol) {
    const bool nine = symbol >= 144 && symbol < 256;
    const bool seven = symbol >= 256 && symbol < 280;
    fixed.literals[symbol] = 8 + (nine ? 1 : 0) - (seven ? 1 : 0);
  }
  fixed.distances.fill(5);
  return fixed;
}();

// A dynamic block lists its code lengths as runs, in a third code. Symbols below 16 are one length.
struct Run {
  static constexpr int kRepeat = 16;
  static constexpr int kFewZeros = 17;
  static constexpr int kManyZeros = 18;
  static constexpr int kSymbols = 19;
  static constexpr int kMaxCodeLength = 7;

  // In which the header gives the third code's own lengths.
  static constexpr std::array<std::uint8_t, kSymbols> kOrder = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                                11, 4,  12, 3, 13, 2, 14, 1, 15};

  constexpr int extra_bits() const {
    if (symbol < kRepeat) return 0;
    return symbol == kManyZeros ? 7 : symbol - kRepeat + 2;
  }
  constexpr int min_size() const {
    if (symbol < kRepeat) return 1;
    return symbol == kManyZeros ? 11 : 3;
  }
  constexpr int size() const { return min_size() + extra; }
  bool operator==(const Run&) const = default;

  std::uint8_t symbol = 0;
  std::uint8_t extra = 0;
};

// How a dynamic block writes its code lengths.
struct Header {
  static constexpr int kMinLiterals = 257;
  static constexpr int kMinDistances = 1;
  static constexpr int kMinRunLengths = 4;

  bool operator==(const Header&) const = default;

  int literal_count = 0;
  int distance_count = 0;
  std::vector<Run> runs;
  std::array<std::uint8_t, Run::kSymbols> run_lengths{};
  int run_length_count = 0;
};

// The values are the format's.
enum class BlockType { stored, fixed, dynamic };

struct Block {
  Position size() const { return end - start; }

  Position token_count() const {
    Position count = size();
    for (const Match& match : matches) count -= match.length - 1;
    return count;
  }

  // Calls `literals(ByteView)` and `match(Match)` by turns.
  template <typename VisitLiterals, typename VisitMatch>
  void for_each_token(ByteView data, VisitLiterals literals, VisitMatch match) const {
    Position position = start;
    for (const Match& next : matches) {
      literals(data.subspan(position, next.position - position));
      match(next);
      position = next.position + next.length;
    }
    literals(data.subspan(position, end - position));
  }

  BlockType type = BlockType::stored;
  bool final = false;
  Position start = 0;
  Position end = 0;
  int padding = 0;             // If stored: the bits skipped to reach a byte's boundary.
  std::vector<Match> matches;  // All other bytes are literals.
  CodeLengths lengths;         // Unless stored.
  Header header;               // If dynamic.
};

// Room that stays untouched costs nothing, while growing would hold two copies of a whole page.
inline void reserve_if_large(Bytes& bytes, std::size_t size) {
  constexpr std::size_t kLarge = 1 << 26;
  if (size >= kLarge) bytes.reserve(size);
}

}  // namespace qcodec::deflate
