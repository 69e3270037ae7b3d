#include "codec/q_coder.h"

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <vector>

#include "codec/q_coder_hardware.h"

namespace qcodec {
namespace {

struct Decision {
  int context;
  bool bit;
};
using Decisions = std::vector<Decision>;

// Contexts from even to nearly certain, of either sense.
Decisions random_decisions(unsigned seed, int count) {
  std::mt19937 random(seed);
  Decisions decisions;
  const unsigned contexts = 1 + seed % 12;
  for (int i = 0; i < count; ++i) {
    const int context = static_cast<int>(random() % contexts);
    decisions.push_back({context, (random() % (2U << context) == 0) != (context % 3 == 1)});
  }
  return decisions;
}

template <typename Encoder>
Bytes encode_all(Encoder encoder, const Decisions& decisions) {
  std::array<typename Encoder::State, 12> states{};
  for (const Decision& decision : decisions) encoder.code(states[decision.context], decision.bit);
  return encoder.finish();
}

template <typename Decoder>
bool decodes_to(ByteView string, const Decisions& decisions) {
  Decoder decoder(string);
  std::array<typename Decoder::State, 12> states{};
  bool same = true;
  for (const Decision& decision : decisions) {
    same &= decoder.code(states[decision.context], false) == decision.bit;
  }
  decoder.finish();
  return same;
}

TEST(QCoder, CodesTheKnownVector) {
  Decisions decisions;
  for (const std::uint32_t word : {0x00020051U, 0x00000000U, 0xA0C02000U, 0x00094242U, 0x42023029U,
                                   0x90311A00U, 0x10006040U, 0x821000C0U}) {
    for (int bit = 31; bit >= 0; --bit) decisions.push_back({0, (word >> bit & 1) != 0});
  }
  const Bytes expected = {0xFF, 0x39, 0x02, 0x52, 0x81, 0x16, 0x30, 0x3C, 0xED, 0x8E, 0x40, 0x08,
                          0xC8, 0xD7, 0x13, 0xA7, 0x97, 0xD9, 0x96, 0x94, 0x8E, 0x3B, 0xB2, 0xC0};
  EXPECT_EQ(encode_all(HardwareQEncoder<Q5State>(kPaperSpacerBits), decisions), expected);
  EXPECT_EQ(encode_all(QEncoder<Q5State>(kPaperSpacerBits), decisions), expected);
  EXPECT_TRUE(decodes_to<QDecoder<Q5State>>(expected, decisions));
}

template <typename State>
class QEstimators : public testing::Test {};
using AllQStates = testing::Types<Q5State, Q6State, MultirateState, Multirate24State>;
TYPED_TEST_SUITE(QEstimators, AllQStates);

TYPED_TEST(QEstimators, ConventionsGiveTheSameStringAndDecodeEachOther) {
  for (unsigned seed = 0; seed < 1200; ++seed) {
    const Decisions decisions = random_decisions(seed, seed < 12 ? 50000 : seed % 300);
    for (const int spacers : {kPaperSpacerBits, kPatentSpacerBits}) {
      const Bytes string = encode_all(HardwareQEncoder<TypeParam>(spacers), decisions);
      ASSERT_EQ(encode_all(QEncoder<TypeParam>(spacers), decisions), string) << seed;
      ASSERT_TRUE(decodes_to<QDecoder<TypeParam>>(string, decisions)) << seed;
      ASSERT_TRUE(decodes_to<HardwareQDecoder<TypeParam>>(string, decisions)) << seed;
      ASSERT_NE(string.back(), 0xFF);
    }
  }
}

TYPED_TEST(QEstimators, RunsGiveTheSameStringAsSingleDecisions) {
  std::mt19937 random(5);
  std::vector<std::array<int, 2>> runs;  // Length and limit.
  Decisions decisions;
  for (int i = 0; i < 400; ++i) {
    const int limit = 1 + static_cast<int>(random() % (1U << random() % 14));
    const int length = random() % 2 ? limit : static_cast<int>(random() % limit);
    runs.push_back({length, limit});
    decisions.insert(decisions.end(), length, {0, i >= 200});
    if (length < limit) decisions.push_back({0, i < 200});
  }

  QEncoder<TypeParam> encoder;
  TypeParam state;
  for (int i = 0; i < 400; ++i) code_run(encoder, state, i >= 200, runs[i][0], runs[i][1]);
  const Bytes string = encoder.finish();
  EXPECT_EQ(string, encode_all(HardwareQEncoder<TypeParam>(), decisions));

  QDecoder<TypeParam> decoder(string);
  state = {};
  for (int i = 0; i < 400; ++i) {
    ASSERT_EQ(code_run(decoder, state, i >= 200, runs[i][1], runs[i][1]), runs[i][0]);
  }
  decoder.finish();
}

TEST(QCoder, DataCatchesCarriesButNeverLooksLikeAnEscape) {
  const Bytes string = encode_all(QEncoder<Q5State>(), random_decisions(1, 2'000'000));
  int carries = 0;
  for (std::size_t i = 1; i < string.size(); ++i) {
    carries += string[i - 1] == 0xFF && string[i] >= 0x80;
  }
  EXPECT_GT(carries, 0);
  EXPECT_EQ(before_escape(string).size(), string.size());
}

TEST(QCoder, DecodersStopAtAnEscape) {
  const Decisions decisions = random_decisions(3, 1000);
  Bytes bytes = encode_all(QEncoder<Q6State>(), decisions);
  const std::size_t size = bytes.size();
  append_escape(bytes, 0xD9);
  bytes.insert(bytes.end(), 20, 0x55);
  EXPECT_EQ(before_escape(bytes).size(), size);
  EXPECT_TRUE(decodes_to<QDecoder<Q6State>>(bytes, decisions));
  EXPECT_TRUE(decodes_to<HardwareQDecoder<Q6State>>(bytes, decisions));
  EXPECT_THROW(append_escape(bytes, 0xBF), Error);
}

TEST(QCoder, StringsOfTheWrongLengthAreErrors) {
  const Decisions decisions = random_decisions(2, 600);
  Bytes string = encode_all(QEncoder<Q6State>(), decisions);
  for (std::size_t size = 0; size < string.size(); ++size) {
    EXPECT_THROW(decodes_to<QDecoder<Q6State>>(ByteView(string).first(size), decisions), Error);
  }
  string.push_back(1);
  EXPECT_THROW(decodes_to<QDecoder<Q6State>>(string, decisions), Error);
}

TEST(QEstimator, OnlyAnLpsInTheFirstRowExchangesTheMps) {
  EXPECT_TRUE(Q5Rule{}.after(true).mps);
  const MultirateRule fast{{1, false}, true, 15};
  EXPECT_EQ(fast.after(true).row, 0);
  EXPECT_FALSE(fast.after(true).mps);
  EXPECT_EQ(fast.after(false).row, 9);
  EXPECT_EQ(fast.after(false).rate, 13);
}

TEST(QEstimator, PriorsChooseTheFirstRowThatDoesNotExceedThem) {
  EXPECT_EQ(Q6State::from({}).qe(), 0xA81);
  EXPECT_EQ(Q5State::from({true, 0x100}).qe(), 0x0E1);
  EXPECT_TRUE(Q5State::from({true, 0x100}).mps());
  EXPECT_EQ(Multirate24State::from({false, 0}).qe(), 1);
}

}  // namespace
}  // namespace qcodec
