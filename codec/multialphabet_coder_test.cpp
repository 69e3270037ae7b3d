#include "codec/multialphabet_coder.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <random>
#include <string>
#include <vector>

namespace qcodec {
namespace {

using ExampleEncoder = MultialphabetCoder<CodeWriter, 4>;
using ExampleDecoder = MultialphabetCoder<CodeReader, 4>;

// A row of a worked example: the symbol, and the registers after it.
struct Step {
  int symbol;
  unsigned encoder_c;
  unsigned decoder_c;
  unsigned a;  // With three fraction bits.
};

std::string bits_of(const Bytes& bytes) {
  std::string bits;
  for (const std::uint8_t byte : bytes) bits += std::bitset<8>(byte).to_string();
  return bits;
}

// Runs an example both ways and returns its code string. `code(coder, position, symbol)` codes
// one symbol, and `c_mask` selects the bits of the encoder's C that the table shows.
template <typename Code>
std::string run_example(const std::vector<Step>& steps, unsigned c_mask, const Code& code) {
  ExampleEncoder encoder;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    code(encoder, i, steps[i].symbol);
    EXPECT_EQ(encoder.code_register() & c_mask, steps[i].encoder_c) << "encoding step " << i;
    EXPECT_EQ(encoder.interval_register(), 2 * steps[i].a) << "encoding step " << i;
  }
  const Bytes bytes = encoder.finish();
  ExampleDecoder decoder(bytes);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    EXPECT_EQ(code(decoder, i, 0), steps[i].symbol) << "decoding step " << i;
    EXPECT_EQ(decoder.code_register(), steps[i].decoder_c) << "decoding step " << i;
    EXPECT_EQ(decoder.interval_register(), 2 * steps[i].a) << "decoding step " << i;
  }
  decoder.finish();
  return bits_of(bytes);
}

TEST(Multialphabet, ReproducesThePapersBinaryExample) {
  const std::vector<Step> steps = {{0, 0b0000, 0b1010, 0b1000}, {1, 0b0100, 0b0110, 0b0110},
                                   {1, 0b0000, 0b0101, 0b1000}, {1, 0b0100, 0b0001, 0b0110},
                                   {0, 0b0000, 0b0100, 0b1000}, {1, 0b0100, 0b0000, 0b0110},
                                   {0, 0b0000, 0b0000, 0b1000}};
  const std::string code = run_example(steps, 0xF, [](auto& coder, std::size_t, int symbol) {
    return coder.template code_binary<BinaryOrdering::hardware>(2, 8, symbol == 0) ? 0 : 1;
  });
  EXPECT_EQ(code, std::string("0010101") + "0000" + "00000");  // With C, and filled to a byte.
}

TEST(Multialphabet, ReproducesThePapersTernaryExample) {
  const std::vector<Step> steps = {{1, 0b1000, 0b0000, 0b0110}, {0, 0b0000, 0b0011, 0b1000},
                                   {0, 0b0000, 0b1110, 0b1000}, {2, 0b0100, 0b1001, 0b0110},
                                   {1, 0b0000, 0b1010, 0b0110}, {2, 0b0000, 0b0000, 0b1000}};
  const SymbolCounts<3> counts(std::array{2U, 3U, 3U}, 2);
  const std::string code = run_example(
      steps, 0xF, [&](auto& coder, std::size_t, int symbol) { return coder.code(counts, symbol); });
  EXPECT_EQ(code, std::string("0100011101") + "0000" + "00");
}

// Its symbols 1 to 3 are 0 to 2 here. The third step halves the counts.
TEST(Multialphabet, ReproducesThePatentsAdaptiveExample) {
  const std::vector<Step> steps = {
      {0, 0b000'0000, 0b1001, 0b1000}, {1, 0b010'0000, 0b0110, 0b1000},
      {1, 0b001'0000, 0b1010, 0b1000}, {2, 0b011'0100, 0b0000, 0b0110},
      {0, 0b101'0000, 0b0000, 0b1000}, {0, 0b010'0000, 0b0000, 0b0110}};
  const std::string code = run_example(steps, 0x7F, [&](auto& coder, std::size_t i, int symbol) {
    SymbolCounts<3> counts(std::array{1U, 1U, 1U}, 2);
    for (std::size_t past = 0; past < i; ++past) counts.add(steps[past].symbol, 1);
    return coder.code(counts, symbol);
  });
  // The patent's string starts with the guard register's zeros, and ends three bits too early.
  EXPECT_EQ("000" + code, std::string("00000100110100") + "000" + "00");
}

TEST(SymbolCounts, KeepsTheMostFrequentSymbolLastAndNoCountAtZero) {
  AdaptiveCounts<8> model(5);
  for (const int favourite : {3, 0, 4}) {
    for (int i = 0; i < 20000; ++i) model.update(favourite);
    const SymbolCounts<8>& counts = model.counts();
    EXPECT_EQ(counts.last(), favourite);
    EXPECT_LE(counts.total(), kMaxCountTotal);
    EXPECT_EQ(counts.last_start(), 4U);
    for (int symbol = 0; symbol < 5; ++symbol) {
      if (symbol == favourite) continue;
      EXPECT_EQ(counts.count(symbol), 1U);
      EXPECT_EQ(counts.find(counts.start(symbol)), symbol);
    }
  }
}

TEST(SymbolCounts, RefusesWhatTheCoderCannotTake) {
  EXPECT_THROW(SymbolCounts<2>(std::array{1U, 1U, 1U}), Error);
  EXPECT_THROW(SymbolCounts<2>(std::array{0U, 0U}), Error);
  EXPECT_THROW(SymbolCounts<2>(std::array{1U, kMaxCountTotal}), Error);
  EXPECT_THROW(SymbolCounts<2>(std::array{1U, 1U}, 2), Error);
}

// Symbols, decisions and plain bits in turn, all drawn from `words`.
template <typename Coder>
std::vector<std::uint32_t> code_mixture(Coder& coder, std::vector<std::uint32_t> words) {
  AdaptiveCounts<16> model;
  BitCounts state;
  for (std::uint32_t& word : words) {
    const std::uint32_t symbol = coder.code(model, word & 15);
    const std::uint32_t bit = coder.code(state, word >> 4 & 1);
    word = symbol | bit << 4 | coder.code_bits(3, word >> 5) << 5;
  }
  return words;
}

std::vector<std::uint32_t> random_words(std::size_t count) {
  std::mt19937 random(1);
  std::vector<std::uint32_t> words(count);
  for (std::uint32_t& word : words) {
    word = random() & 0xFF;
    word &= random();
  }
  return words;
}

Bytes encode_mixture(const std::vector<std::uint32_t>& words) {
  MultialphabetEncoder encoder;
  code_mixture(encoder, words);
  return encoder.finish();
}

std::vector<std::uint32_t> decode_mixture(ByteView code, std::size_t count) {
  MultialphabetDecoder decoder(code);
  auto words = code_mixture(decoder, std::vector<std::uint32_t>(count));
  decoder.finish();
  return words;
}

TEST(Multialphabet, RoundTripsThroughCarriesIntoStuffedBits) {
  const auto words = random_words(100000);
  const Bytes code = encode_mixture(words);
  const auto is_carry = [](int first, int second) { return first == 0xFF && second >= 0x80; };
  EXPECT_NE(std::ranges::adjacent_find(code, is_carry), code.end());
  EXPECT_EQ(decode_mixture(code, words.size()), words);
}

TEST(Multialphabet, UsesUpEveryStringExactly) {
  for (std::size_t count = 0; count < 600; ++count) {
    const auto words = random_words(count);
    Bytes code = encode_mixture(words);
    ASSERT_EQ(decode_mixture(code, count), words);
    EXPECT_THROW(decode_mixture(ByteView(code).first(code.size() - 1), count), Error);
    code.push_back(0);
    EXPECT_THROW(decode_mixture(code, count), Error);
  }
}

TEST(Multialphabet, HalvesWithoutLosingTheRarestSymbol) {
  const SymbolCounts<3> counts(std::array{1U, kMaxCountTotal - 2, 1U}, 2);
  const std::vector<int> symbols = {0, 0, 2, 1, 0, 1, 1, 2, 2, 0};
  MultialphabetEncoder encoder;
  for (const int symbol : symbols) encoder.code(counts, symbol);
  const Bytes code = encoder.finish();
  MultialphabetDecoder decoder(code);
  for (const int symbol : symbols) EXPECT_EQ(decoder.code(counts, 0), symbol);
}

}  // namespace
}  // namespace qcodec
