// RFC 1951: writing a block, but for its first bit.
#pragma once

#include "tools/reference/deflate/codes.h"

namespace reference::deflate {

// Those of the tokens, which start at the front of `data`, and then the end of the block.
std::vector<Symbol> symbols_of(const std::vector<Token>& tokens, View data);

void write_stored_block(View bytes, Int padding, Output& out);
void write_coded_block(const std::vector<Symbol>& symbols, const Codes& codes, Output& out);

}  // namespace reference::deflate
