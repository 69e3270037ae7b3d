#pragma once

#include <concepts>
#include <cstdint>

namespace qcodec {

// What is known of a context before its first decision.
struct Prior {
  bool mps = false;          // The more probable symbol.
  std::uint16_t qe = 0xAC1;  // The other symbol's probability, where 0x1000 stands for 0.75.
};

// One side of an adaptive binary coder. A model keeps a State for each context and calls
// `code(state, bit)`. An encoder codes `bit` and returns it; a decoder ignores it and returns what
// it decodes. One loop therefore serves both directions.
//
// An encoder is default-constructed, and `Bytes finish()` returns its code string. A decoder is
// constructed from that string. Past its end it reads zeros and `overrun()` turns true, which
// models ask now and then; `finish()` throws if the string was cut short.
template <typename Coder>
concept BinaryCoder = requires(Coder coder, typename Coder::State state, bool bit, Prior prior) {
  { coder.code(state, bit) } -> std::same_as<bool>;
  { Coder::State::from(prior) } -> std::same_as<typename Coder::State>;
  { Coder::kDecoding } -> std::convertible_to<bool>;
};

// Names the two sides of a coder.
template <typename EncoderType, typename DecoderType>
struct CoderPair {
  using Encoder = EncoderType;
  using Decoder = DecoderType;
};

}  // namespace qcodec
