#pragma once

// Huffman codes. Many are equally short for the same counts, so to predict an encoder's code we
// must break ties, and shorten overlong words, as it does.

#include <cstdint>
#include <span>

#include "codec/bytes.h"

namespace qcodec::deflate {

enum class TreeBuilder {
  heap,    // As in zlib and zlib-ng.
  queues,  // As in libdeflate.
};

// Gives at least two symbols a word. There are at most 288 symbols.
void build_code_lengths(TreeBuilder builder, std::span<const std::uint32_t> counts, int max_length,
                        ByteSpan lengths);

// Each symbol's word in the canonical code, with its first bit lowest. Returns false if the lengths
// ask for more words than there are.
bool assign_words(ByteView lengths, std::span<std::uint16_t> words);

}  // namespace qcodec::deflate
