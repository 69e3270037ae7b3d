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
// An encoder is default-constructed, and `Bytes finish()` returns its code string. Until then,
// `double length()` grows by the bits that each decision costs. A decoder is
// constructed from that string. Past its end it reads zeros and `overrun()` turns true, which
// models ask now and then; `finish()` throws if the string was cut short.
template <typename Coder>
concept BinaryCoder = requires(Coder coder, typename Coder::State state, bool bit, Prior prior) {
  { coder.code(state, bit) } -> std::same_as<bool>;
  { Coder::State::from(prior) } -> std::same_as<typename Coder::State>;
  { Coder::kDecoding } -> std::convertible_to<bool>;
};

// A coder that can code many MPS in one step. `skip(state, count)` codes up to `count` of them,
// stopping before any decision that needs more than that, and returns how many.
template <typename Coder>
concept SkippingCoder = BinaryCoder<Coder> && requires(Coder coder, typename Coder::State state) {
  { coder.skip(state, 1) } -> std::same_as<int>;
  { state.mps() } -> std::same_as<bool>;
};

// Codes decisions in one context until `limit` of them have been `value` or one has not, and
// returns how many were. An encoder is given that number as `length`, and a decoder `limit` again.
// The code string is the same as from coding them one by one.
template <BinaryCoder Coder>
int code_run(Coder& coder, typename Coder::State& state, bool value, int length, int limit) {
  for (int done = 0;; ++done) {
    if constexpr (SkippingCoder<Coder>) {
      if (state.mps() == value) done += coder.skip(state, length - done);
    }
    if (done == limit || coder.code(state, value == (done < length)) != value) return done;
  }
}

// Names the two sides of a coder.
template <typename EncoderType, typename DecoderType>
struct CoderPair {
  using Encoder = EncoderType;
  using Decoder = DecoderType;
};

}  // namespace qcodec
