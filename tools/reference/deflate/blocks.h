// RFC 1951: writing a block, but for its first bit.
#pragma once

#include "tools/reference/deflate/codes.h"

namespace reference::deflate {

// Fills each byte from its lowest bit.
class Output {
 public:
  const Bytes& bytes() const { return bytes_; }

  void put(Int value, Int count) {
    for (Int i = 0; i < count; ++i, used_ = (used_ + 1) % 8) {
      if (used_ == 0) bytes_.push_back(0);
      bytes_.back() |= ((value >> i) & 1) << used_;
    }
  }

  void put_word(Int word, Int length) {
    for (Int i = length - 1; i >= 0; --i) put(word >> i, 1);
  }

  void fill_byte(Int padding) { put(padding, (8 - used_) % 8); }

 private:
  Bytes bytes_;
  Int used_ = 0;
};

// Those of the tokens, which start at the front of `data`, and then the end of the block.
std::vector<Symbol> symbols_of(const std::vector<Token>& tokens, View data);

void write_stored_block(View bytes, Int padding, Output& out);
void write_coded_block(const std::vector<Symbol>& symbols, const Codes& codes, Output& out);

}  // namespace reference::deflate
