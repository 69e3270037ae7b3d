#include "tools/reference/deflate/blocks.h"

namespace reference::deflate {
namespace {

// Gives words to the symbols from `first` up to `end`, which form one code.
void give_words(const PerSymbol& lengths, Int first, Int end, PerSymbol& words) {
  Int next = 0;
  for (Int length = 1; length <= 15; ++length, next *= 2) {
    for (Int s = first; s < end; ++s) {
      if (lengths[s] == length) words[s] = next++;
    }
    require(next <= two_to(length), "code lengths ask for more words than exist");
  }
}

void write_symbols(const std::vector<Symbol>& symbols, const PerSymbol& lengths, Output& out) {
  PerSymbol words(lengths.size());
  give_words(lengths, 0, min(kFirstDistance, std::ssize(lengths)), words);
  give_words(lengths, kFirstDistance, std::ssize(lengths), words);
  for (const auto [number, extra_bits, extra] : symbols) {
    out.put_word(words[number], lengths[number]);
    out.put(extra, extra_bits);
  }
}

void write_header(const Header& header, Output& out) {
  out.put(header.listed[0] - 257, 5);
  out.put(header.listed[1] - 1, 5);
  out.put(header.listed[2] - 4, 4);
  for (Int i = 0; i < header.listed[2]; ++i) out.put(header.third_lengths[kThirdOrder[i]], 3);
  write_symbols(header.runs, header.third_lengths, out);
}

}  // namespace

std::vector<Symbol> symbols_of(const std::vector<Token>& tokens, View data) {
  std::vector<Symbol> symbols;
  Int p = 0;
  for (const Token& t : tokens) {
    if (t.is_match()) {
      symbols.push_back(length_symbol(t));
      symbols.push_back(distance_symbol(t));
    } else {
      symbols.push_back({data[p]});
    }
    p += t.length;
  }
  symbols.push_back({kEndOfBlock});
  return symbols;
}

void write_stored_block(View bytes, Int padding, Output& out) {
  out.put(0, 2);
  out.fill_byte(padding);
  out.put(std::ssize(bytes), 16);
  out.put(65535 - std::ssize(bytes), 16);
  for (const int byte : bytes) out.put(byte, 8);
}

void write_coded_block(const std::vector<Symbol>& symbols, const Codes& codes, Output& out) {
  out.put(codes.dynamic ? 2 : 1, 2);
  if (codes.dynamic) write_header(codes.header, out);
  write_symbols(symbols, codes.lengths, out);
}

}  // namespace reference::deflate
