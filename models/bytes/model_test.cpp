#include "models/bytes/model.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <random>
#include <string>

#include "codec/binary_coders.h"

namespace qcodec {
namespace {

Bytes random_bytes(std::size_t size) {
  std::mt19937 random(1);
  Bytes bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
  return bytes;
}

// Runs and steps among 16 values, so that a byte says much about the next.
Bytes chain(std::size_t size) {
  Bytes bytes = random_bytes(size);
  std::uint8_t value = 0;
  for (std::uint8_t& byte : bytes) {
    if (byte > 160) value = static_cast<std::uint8_t>((5 * value + (byte & 2) + 1) % 16);
    byte = value;
  }
  return bytes;
}

double order0_bytes(const Bytes& data) {
  double bits = 0;
  for (int value = 0; value < 256; ++value) {
    const auto count = static_cast<double>(std::ranges::count(data, value));
    if (count > 0) bits += count * std::log2(static_cast<double>(data.size()) / count);
  }
  return bits / 8;
}

std::size_t round_trip(const Bytes& data, CoderId coder, const ByteModelSettings& settings = {}) {
  const Bytes code = encode_bytes(data, coder, settings);
  EXPECT_EQ(decode_bytes(code, data.size(), coder, settings), data) << name(coder);
  return code.size();
}

TEST(ByteModel, RoundTripsOnEveryCoderAndGrowsByOneByteAtMost) {
  for (const CoderId coder : kBinaryCoders) {
    for (const std::size_t size : {0, 1, 2, 3, 4, 5, 40, 5000}) {
      EXPECT_LE(round_trip(chain(size), coder), size + 1);
      EXPECT_EQ(round_trip(random_bytes(size), coder), size + 1);
    }
    EXPECT_LT(round_trip(chain(5000), coder), order0_bytes(chain(5000))) << name(coder);
  }
}

TEST(ByteModel, CodesEnglishBelowItsOrder0Entropy) {
  std::ifstream file("/usr/share/common-licenses/GPL-3", std::ios::binary);
  if (!file) GTEST_SKIP() << "no English text on this system";
  const Bytes text(std::istreambuf_iterator<char>(file), {});
  ASSERT_GE(text.size(), 30000U);
  for (const CoderId coder : kBinaryCoders) {
    EXPECT_LT(round_trip(text, coder), order0_bytes(text)) << name(coder);
  }
}

TEST(ByteModel, CodesAMegabyteOfZerosInUnderAKilobyte) {
  for (const CoderId coder : kBinaryCoders) {
    EXPECT_LT(round_trip(Bytes(1 << 20), coder), 1000U) << name(coder);
  }
}

TEST(ByteModel, StoresLongNoiseButCodesItBesideSomethingBetter) {
  Bytes data = random_bytes(100000);
  EXPECT_EQ(round_trip(data, kDefaultByteCoder), data.size() + 1);
  append(data, chain(20000));
  EXPECT_LT(round_trip(data, kDefaultByteCoder), 115000U);
}

TEST(ByteModel, EachParameterHasItsEffect) {
  const Bytes data = chain(20000);
  const auto size = [&](const ByteModelSettings& settings) {
    return round_trip(data, kDefaultByteCoder, settings);
  };
  EXPECT_LT(size({}), size({.max_states = 8}));
  EXPECT_LT(size({.max_states = 8}), size({.max_states = 1}));
  EXPECT_EQ(size({.promotion_count = 20000}), size({.max_states = 1}));
  EXPECT_LT(size({}), size({.restart = 999}));
  EXPECT_EQ(size({}), size({.restart = 20000}));

  const Bytes zeros(100000);
  EXPECT_LT(4 * round_trip(zeros, kDefaultByteCoder),
            round_trip(zeros, kDefaultByteCoder, {.run_threshold = 0}));
}

TEST(ByteModel, EveryTruncationIsAnError) {
  for (const CoderId coder : kBinaryCoders) {
    for (const Bytes& data : {chain(300), random_bytes(30)}) {
      const Bytes code = encode_bytes(data, coder);
      for (std::size_t size = 0; size < code.size(); ++size) {
        EXPECT_THROW(decode_bytes(ByteView(code).first(size), data.size(), coder), Error)
            << name(coder) << " at " << size;
      }
    }
  }
}

TEST(ByteModel, RefusesWhatCannotWork) {
  EXPECT_THROW(encode_bytes(chain(9), CoderId::lanes), Error);
  EXPECT_THROW(encode_bytes(chain(9), kDefaultByteCoder, {.max_states = 0}), Error);
  EXPECT_THROW(decode_bytes(Bytes{2, 0}, 1, kDefaultByteCoder), Error);
}

}  // namespace
}  // namespace qcodec
