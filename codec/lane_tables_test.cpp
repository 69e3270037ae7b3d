#include "codec/lane_tables.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

#include "codec/range_coder.h"

namespace qcodec::lanes {
namespace {

int total_frequency(const Table& table) {
  int total = 0;
  for (int token = 0; token < kTokens; ++token) total += table.frequency(token);
  return total;
}

std::vector<Table> read_tables(ByteView code, std::size_t count) {
  std::vector<Table> tables(count);
  RangeDecoder decoder(code);
  Table::code(decoder, std::span(tables));
  return tables;
}

TEST(LaneTables, TokensAndPlainBitsSpellEveryNumber) {
  for (int number = 0; number <= 0xFFFF; ++number) {
    const int token = token_of(number);
    ASSERT_EQ(leading_part(token), number >> plain_bits(token)) << number;
  }
  EXPECT_EQ(token_of(0xFFFF), kTokens - 1);
}

TEST(LaneTables, EveryTokenThatOccursGetsAShareAndTheReaderAgrees) {
  std::mt19937 random(1);
  std::vector<Counts> counts(200);
  for (Counts& context : counts) {
    const unsigned rarity = 1 + random() % 8;
    const unsigned max_bits = 1 + random() % 22;
    context[random() % kTokens] = 1;
    for (std::uint32_t& count : context) {
      if (random() % rarity == 0) count += random() % (2U << random() % max_bits);
    }
  }
  std::vector<Table> tables(counts.begin(), counts.end());
  RangeEncoder encoder;
  Table::code(encoder, std::span(tables));
  const std::vector<Table> read = read_tables(encoder.finish(), tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    ASSERT_EQ(total_frequency(tables[i]), kTotal);
    for (int token = 0; token < kTokens; ++token) {
      ASSERT_EQ(tables[i].frequency(token) > 0, counts[i][token] > 0);
      ASSERT_EQ(read[i].frequency(token), tables[i].frequency(token));
    }
  }
}

TEST(LaneTables, ComesCloseToTheEntropy) {
  Counts counts{};
  for (int token = 0; token < 12; ++token) counts[token] = 1U << (20 - token);
  const Table table(counts);
  double bits = 0;
  for (int token = 0; token < 12; ++token) bits += table.bits(token) * std::ldexp(0.5, -token);
  EXPECT_NEAR(bits, 2.0, 0.01);
}

TEST(LaneTables, AnyBytesGiveAnErrorOrSoundTables) {
  std::mt19937 random(2);
  int sound = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    Bytes code(40);
    for (std::uint8_t& byte : code) byte = static_cast<std::uint8_t>(random());
    try {
      const int total = total_frequency(read_tables(code, 1)[0]);
      ASSERT_TRUE(total == 0 || total == kTotal);
      sound += total == kTotal ? 1 : 0;
    } catch (const Error& error) {
      ASSERT_EQ(error.kind(), ErrorKind::damaged);
    }
  }
  EXPECT_GT(sound, 20);
}

TEST(FixedLog, FollowsTheLogarithm) {
  for (std::uint64_t value = 1; value < std::uint64_t{1} << 62; value += value / 100 + 1) {
    ASSERT_NEAR(std::ldexp(fixed_log2(value), -kLogFractionBits), std::log2(value), 0.002);
  }
}

}  // namespace
}  // namespace qcodec::lanes
