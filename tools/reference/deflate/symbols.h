// RFC 1951: tokens and their symbols.
#pragma once

#include <array>

#include "tools/reference/conventions.h"

namespace reference::deflate {

// The default is a literal.
struct Token {
  Int length = 1;
  Int distance = 0;
  bool long_form = false;  // Length 258 is written with symbol 284.

  bool is_match() const { return distance > 0; }
  bool operator==(const Token&) const = default;
};

// A block's symbols are numbered through both of its codes.
constexpr Int kEndOfBlock = 256;
constexpr Int kFirstDistance = 288;
constexpr Int kSymbols = 320;

// Counts or code lengths.
using PerSymbol = std::vector<Int>;

struct Symbol {
  Int number;
  Int extra_bits = 0;
  Int extra = 0;
};

// `per_size` symbols have each count of extra bits, and twice as many have none.
constexpr Symbol symbol_with_extra(Int first, Int per_size, Int value) {
  const Int bits = max(bit_length(value / per_size) - 1, 0);
  return {first + per_size * bits + (value >> bits), bits, value % two_to(bits)};
}

constexpr Symbol length_symbol(const Token& match) {
  if (match.length == 258 && !match.long_form) return {285};
  return symbol_with_extra(257, 4, match.length - 3);
}

constexpr Symbol distance_symbol(const Token& match) {
  return symbol_with_extra(kFirstDistance, 2, match.distance - 1);
}

inline PerSymbol fixed_lengths() {
  PerSymbol lengths(144, 8);
  lengths.resize(256, 9);
  lengths.resize(280, 7);
  lengths.resize(kFirstDistance, 8);
  lengths.resize(kSymbols, 5);
  return lengths;
}

inline Int size_in_bits(const std::vector<Symbol>& symbols, const PerSymbol& lengths) {
  Int size = 0;
  for (const Symbol& symbol : symbols) size += lengths[symbol.number] + symbol.extra_bits;
  return size;
}

}  // namespace reference::deflate
