#include "codec/skew_coder.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

namespace qcodec {
namespace {

static_assert(BinaryCoder<SkewEncoder> && BinaryCoder<SkewDecoder>);

TEST(SkewState, TurnsCountsIntoThePatentsSkews) {
  SkewState state;
  for (const int skew : {1, 2, 2, 3, 3, 3, 3, 4}) {
    EXPECT_EQ(state.skew(), skew);
    state.count_mps();
  }
  for (const int skew : {3, 2, 1}) {  // The count goes from 9 to 4, 2 and 1.
    state.count_lps();
    EXPECT_EQ(state.skew(), skew);
    EXPECT_FALSE(state.mps());
  }
  state.count_lps();
  EXPECT_TRUE(state.mps());
  for (int i = 0; i < 100000; ++i) state.count_mps();
  EXPECT_EQ(state.skew(), SkewState::kMaxSkew);
  EXPECT_TRUE(state.mps());
}

TEST(SkewState, StartsFromAPrior) {
  EXPECT_EQ(SkewState::from({}).skew(), 1);
  const SkewState state = SkewState::from({.mps = true, .qe = 0x55});  // 1 in 64.
  EXPECT_TRUE(state.mps());
  EXPECT_EQ(state.skew(), 6);
}

// The skews are 1, 2, 2, 3 and 2. The first MPS adds 1/2 and shifts, the second adds 1/4 and
// shifts, the third adds 1/4, the LPS shifts by 3, and the last MPS adds 1/4 and shifts.
TEST(SkewCoder, FollowsTheRecursions) {
  SkewEncoder encoder;
  SkewState state;
  for (const bool bit : {false, false, false, true, false}) encoder.code(state, bit);
  EXPECT_EQ(encoder.finish(), (Bytes{0b1011'0010, 0, 0}));
}

TEST(SkewCoder, RoundTripsAtAnyOdds) {
  std::mt19937 random(1);
  for (const unsigned one_in : {1, 2, 3, 20, 50000}) {
    std::vector<bool> bits;
    while (bits.size() < 200000) bits.push_back(random() % one_in == 0);
    SkewEncoder encoder;
    SkewState state;
    for (const bool bit : bits) encoder.code(state, bit);
    const Bytes code = encoder.finish();

    SkewDecoder decoder(code);
    state = {};
    for (const bool bit : bits) ASSERT_EQ(decoder.code(state, false), bit);
    decoder.finish();
  }
}

}  // namespace
}  // namespace qcodec
