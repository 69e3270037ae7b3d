#include "codec/mq_coder.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

namespace qcodec {
namespace {

static_assert(SkippingCoder<MqEncoder> && BinaryCoder<MqDecoder>);

template <BinaryCoder Coder>
Bytes code_bytes(Coder& coder, Bytes bytes) {
  MqState state;
  for (std::uint8_t& byte : bytes) {
    int coded = 0;
    for (int bit = 7; bit >= 0; --bit) coded = 2 * coded + coder.code(state, byte >> bit & 1);
    byte = static_cast<std::uint8_t>(coded);
  }
  return bytes;
}

// T.88, Annex H.2.
TEST(MqCoder, CodesTheStandardsTestSequence) {
  const Bytes data = {0x00, 0x02, 0x00, 0x51, 0x00, 0x00, 0x00, 0xC0, 0x03, 0x52, 0x87,
                      0x2A, 0xAA, 0xAA, 0xAA, 0xAA, 0x82, 0xC0, 0x20, 0x00, 0xFC, 0xD7,
                      0x9E, 0xF6, 0xBF, 0x7F, 0xED, 0x90, 0x4F, 0x46, 0xA3, 0xBF};
  const Bytes code = {0x84, 0xC7, 0x3B, 0xFC, 0xE1, 0xA1, 0x43, 0x04, 0x02, 0x20,
                      0x00, 0x00, 0x41, 0x0D, 0xBB, 0x86, 0xF4, 0x31, 0x7F, 0xFF,
                      0x88, 0xFF, 0x37, 0x47, 0x1A, 0xDB, 0x6A, 0xDF, 0xFF, 0xAC};
  MqEncoder encoder;
  code_bytes(encoder, data);
  EXPECT_EQ(encoder.finish(), code);
  MqDecoder decoder(code);
  EXPECT_EQ(code_bytes(decoder, Bytes(data.size())), data);
}

TEST(MqCoder, SkippedRunsDecodeOneByOneWhereverTheStringEnds) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<int> runs(random() % 40);
    for (int& run : runs) run = static_cast<int>(random() % (1U << trial % 10));
    MqEncoder encoder;
    MqState state;
    for (const int run : runs) code_run(encoder, state, false, run, run + 1);
    const Bytes code = encoder.finish();

    MqDecoder decoder(code);
    state = {};
    for (const int run : runs) ASSERT_EQ(code_run(decoder, state, false, 1000, 1000), run);
  }
}

}  // namespace
}  // namespace qcodec
