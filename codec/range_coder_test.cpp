#include "codec/range_coder.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

namespace qcodec {
namespace {

struct WeighedBit {
  std::uint32_t probability_of_one;
  bool bit;
};

template <int Bits>
Bytes encode(const std::vector<WeighedBit>& decisions) {
  RangeEncoder encoder;
  for (const auto [probability, bit] : decisions) encoder.code<Bits>(probability, bit);
  return encoder.finish();
}

template <int Bits>
bool decodes_to(ByteView code, const std::vector<WeighedBit>& decisions) {
  RangeDecoder decoder(code);
  bool same = true;
  for (const auto [probability, bit] : decisions)
    same &= decoder.code<Bits>(probability, false) == bit;
  decoder.finish();
  return same;
}

// Each bit is as likely as its decision says.
std::vector<WeighedBit> honest_decisions(int count) {
  std::mt19937 random(1);
  std::vector<WeighedBit> decisions(count);
  for (auto& [probability, bit] : decisions) {
    probability = 1 + random() % 0xFFFF;
    bit = random() % 0x10000 < probability;
  }
  return decisions;
}

TEST(RangeCoder, GivesAOneTheLowerPart) {
  EXPECT_EQ(encode<16>({}), Bytes{0x00});
  EXPECT_EQ(encode<16>({{0x8000, true}}), Bytes{0x00});
  EXPECT_EQ(encode<16>({{0x8000, false}}), Bytes{0x80});
  EXPECT_EQ(encode<16>({{0x4000, false}, {0x8000, false}}), Bytes{0xA0});
}

TEST(RangeCoder, ComesWithinTwoBytesOfTheIdeal) {
  const std::vector<WeighedBit> decisions = honest_decisions(100'000);
  double bits = 0;
  for (const auto [probability, bit] : decisions)
    bits += 16 - std::log2(bit ? probability : 0x10000 - probability);
  const Bytes code = encode<16>(decisions);
  EXPECT_NEAR(static_cast<double>(code.size()), bits / 8, 2);
  EXPECT_TRUE(decodes_to<16>(code, decisions));
}

// These make long runs of 0xFF for a carry to cross, and shifts of several bytes at once.
TEST(RangeCoder, SurvivesTheMostExtremeProbabilities) {
  constexpr std::uint32_t kChoices[] = {1, 2, 1 << 23, (1 << 24) - 1};
  std::mt19937 random(2);
  for (int count = 0; count < 400; ++count) {
    std::vector<WeighedBit> decisions(count);
    for (WeighedBit& decision : decisions) decision = {kChoices[random() % 4], random() % 4 == 0};
    ASSERT_TRUE(decodes_to<24>(encode<24>(decisions), decisions)) << count;
  }
}

TEST(RangeCoder, RefusesAStringOfTheWrongLength) {
  const std::vector<WeighedBit> decisions = honest_decisions(1000);
  Bytes code = encode<16>(decisions);
  code.push_back(0);
  EXPECT_THROW(decodes_to<16>(code, decisions), Error);
  code.resize(code.size() / 2);
  EXPECT_THROW(decodes_to<16>(code, decisions), Error);
}

TEST(RangeCoder, ReportsAnOverrunAsItHappens) {
  const Bytes code{0x12, 0x34};
  RangeDecoder decoder(code);
  for (int i = 0; i < 15; ++i) decoder.code(0x8000, false);
  EXPECT_FALSE(decoder.overrun());
  for (int i = 0; i < 2; ++i) decoder.code(0x8000, false);
  EXPECT_TRUE(decoder.overrun());
}

}  // namespace
}  // namespace qcodec
