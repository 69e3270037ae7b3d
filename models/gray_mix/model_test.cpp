#include "models/gray_mix/model.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "codec/error.h"
#include "models/gray_mix/distribution.h"
#include "models/gray_mix/math.h"
#include "models/raster/operations.h"
#include "models/test_pictures.h"

namespace qcodec {
namespace {

Bytes encoded(const Raster& raster, VectorTarget target = best_vector_target()) {
  return encode_gray_mix(raster.view(), {.target = target});
}

Raster decoded(ByteView code, const RasterShape& shape,
               VectorTarget target = best_vector_target()) {
  Raster raster(shape);
  fill(raster.span(), 1);
  decode_gray_mix(code, raster.span(), {.target = target});
  return raster;
}

Bytes round_trip(const Raster& raster) {
  const RasterShape& shape = raster.shape();
  Bytes code = encoded(raster);
  EXPECT_TRUE(decoded(code, shape) == raster)
      << shape.width << " x " << shape.height << " up to " << shape.max_sample;
  return code;
}

double bits_per_pel(const Raster& raster) {
  return 8.0 * static_cast<double>(encoded(raster).size()) /
         static_cast<double>(raster.shape().pels());
}

std::uint32_t hash_of(const Bytes& code) {
  std::uint32_t hash = 0;
  for (const std::uint8_t byte : code) hash = gray_mix::hash_in(hash, byte);
  return hash;
}

// Grain that the corrector gives up on, then a band that repeats, a margin, and few shades.
Raster sampler(int max_sample) {
  std::mt19937 random(3);
  const Raster tile = noise({23, 7, max_sample});
  return draw({128, 128, max_sample}, [&](int x, int y) {
    if (y < 84)
      return max_sample * (x + y) / 200 + static_cast<int>(random() % (max_sample / 32 + 2));
    if (y < 104) return tile.view().sample(x % 23, y % 7);
    if (y < 114) return x == 77 && y == 110 ? 0 : max_sample;
    return static_cast<int>(random() % 3) * (max_sample / 2);
  });
}

TEST(GrayMix, RoundTripsEveryDepth) {
  for (const int max : {2, 3, 4, 15, 100, 255, 256, 1023, 4095, 40000, 65535}) {
    round_trip(scene({41, 23, max}));
    round_trip(noise({17, 9, max}));
  }
}

TEST(GrayMix, RoundTripsThinShapesAndTileBorders) {
  const std::vector<RasterShape> shapes = {{1, 1, 255},    {2, 2, 65535},  {5, 40, 255},
                                           {4096, 1, 255}, {4097, 2, 255}, {1, 2049, 1023},
                                           {3, 2050, 7}};
  for (const RasterShape& shape : shapes) round_trip(scene(shape));
}

// These drive the fits, the network and the tallies to their limits.
TEST(GrayMix, RoundTripsExtremes) {
  constexpr int kMax = 65535;
  const RasterShape shape = {96, 64, kMax};
  std::mt19937 random(4);
  round_trip(draw(shape, [&](int, int) { return random() % 2 != 0 ? kMax : 0; }));
  round_trip(draw(
      shape, [&](int, int) { return random() % 40 == 0 ? kMax : static_cast<int>(random() % 2); }));
  round_trip(draw(shape, [&](int x, int y) {
    return (x + y) % 2 * (kMax - 3) + static_cast<int>(random() % 4);
  }));
  round_trip(draw(shape, [](int x, int y) { return 400 * x + 300 * y; }));
}

// A change here is a change of format.
TEST(GrayMix, KeepsItsCode) {
  const Bytes narrow = round_trip(sampler(255));
  EXPECT_EQ(narrow.size(), 6139U);
  EXPECT_EQ(hash_of(narrow), 103261849U);
  const Bytes wide = round_trip(sampler(65535));
  EXPECT_EQ(wide.size(), 18279U);
  EXPECT_EQ(hash_of(wide), 67310112U);
}

TEST(GrayMix, KeepsItsCodeAcrossTiles) {
  EXPECT_EQ(hash_of(encoded(scene({4150, 3, 255}))), 3676182592U);
  EXPECT_EQ(hash_of(encoded(scene({5, 2100, 1023}))), 2957461664U);
}

TEST(GrayMix, WritesTheSameBytesOnEveryTarget) {
  for (const Raster& raster : {scene({64, 66, 255}), noise({48, 48, 65535})}) {
    const Bytes code = encoded(raster);
    for (const VectorTarget target : supported_vector_targets()) {
      EXPECT_TRUE(encoded(raster, target) == code) << name(target);
    }
  }
}

TEST(GrayMix, SpendsLittleMoreThanTheEntropyOfNoise) {
  EXPECT_LT(bits_per_pel(noise({128, 96, 255})), 8.15);
}

TEST(GrayMix, SpendsNextToNothingOnABlankPage) {
  EXPECT_LT(round_trip(draw({600, 400, 255}, [](int, int) { return 250; })).size(), 32U);
}

TEST(GrayMix, PaysOnceForWhatRepeats) {
  const Raster tile = noise({37, 29, 255});
  const Raster page =
      draw({296, 232, 255}, [&](int x, int y) { return tile.view().sample(x % 37, y % 29); });
  EXPECT_LT(round_trip(page).size(), 2 * tile.shape().pels());
}

TEST(GrayMix, LearnsWhichLevelsNeverOccur) {
  std::mt19937 random(5);
  const auto one_of_four = [&](int, int) { return 100 + 7 * static_cast<int>(random() % 4); };
  EXPECT_LT(bits_per_pel(draw({128, 96, 255}, one_of_four)), 2.15);
}

// Only three columns in four are noise, and no predictor of one phase could tell which.
TEST(GrayMix, LearnsWhatFollowsFromThePlaceInABlock) {
  const Raster free = noise({256, 320, 255});
  const auto pel = [&](int x, int y) { return free.view().sample(x, y); };
  const Raster blocks = draw(free.shape(), [&](int x, int y) {
    return x % 4 == 3 ? (pel(x - 1, y) + pel(x - 3, y)) / 2 : pel(x, y);
  });
  EXPECT_LT(bits_per_pel(blocks), 7.3);
}

TEST(GrayMix, MeasuresWhatItWouldWrite) {
  const Raster raster = scene({64, 70, 255});
  CostMap costs(64, 70, 8);
  measure_gray_mix(raster.view(), {}, costs);
  double bits = 0;
  for (int row = 0; row < costs.rows(); ++row) {
    for (int column = 0; column < costs.columns(); ++column) bits += costs.bits(column, row);
  }
  EXPECT_NEAR(bits / 8, static_cast<double>(encoded(raster).size()), 2);
  EXPECT_LT(costs.bits(4, 0), 2);  // The margin.
  EXPECT_GT(costs.bits(4, 4), 64);
}

TEST(GrayMix, RefusesCodeOfTheWrongLength) {
  const Raster raster = noise({30, 20, 255});
  Bytes code = encoded(raster);
  EXPECT_THROW(decoded({}, raster.shape()), Error);
  EXPECT_THROW(decoded(ByteView(code).first(code.size() / 2), raster.shape()), Error);
  code.push_back(0);
  EXPECT_THROW(decoded(code, raster.shape()), Error);
}

TEST(GrayMix, DecodesGarbageToSamplesInRange) {
  std::mt19937 random(6);
  for (const int max : {2, 5, 200, 300, 40000}) {
    Bytes code(1 << 15);  // More than the stripe can use up.
    std::generate(code.begin(), code.end(), [&] { return static_cast<std::uint8_t>(random()); });
    Raster raster({40, 30, max});
    EXPECT_THROW(decode_gray_mix(code, raster.span(), {}), Error);
    EXPECT_TRUE(obeys_shape(raster.view())) << max;
  }
}

TEST(GrayMix, RefusesBilevelImages) { EXPECT_THROW(encoded(Raster({8, 8, 1})), Error); }

TEST(GrayMix, GivesLargePagesAnEvenNumberOfStripes) {
  EXPECT_EQ(gray_mix_stripe_rows({1, 1, 255}), 1);
  EXPECT_EQ(gray_mix_stripe_rows({1024, 2048, 255}), 2048);
  EXPECT_EQ(gray_mix_stripe_rows({2480, 3508, 255}), 1754);
  EXPECT_EQ(gray_mix_stripe_rows({4960, 7016, 65535}), 877);
  EXPECT_EQ(gray_mix_stripe_rows({40'000'000, 1, 255}), 1);
  EXPECT_EQ(gray_mix_stripe_rows({1, 40'000'000, 255}), 5'000'000);
}

TEST(GrayMixMath, FollowsTheRealFunctions) {
  for (int exponent = 16 * 256; exponent < 32 * 256; ++exponent) {
    const auto power = static_cast<double>(gray_mix::power(exponent));
    ASSERT_NEAR(std::log2(power) * 256, exponent, 0.01);
  }
  for (std::uint64_t value = 1; value < std::uint64_t{1} << 52; value += value / 100 + 1) {
    ASSERT_NEAR(gray_mix::logarithm(value), std::log2(value) * 256, 2) << value;
  }
  for (int logit = -gray_mix::kMaxLogit; logit <= gray_mix::kMaxLogit; logit += 9973) {
    ASSERT_NEAR(std::ldexp(gray_mix::logistic(logit), -30),
                1 / (1 + std::exp2(std::ldexp(-logit, -20))), 1e-5);
  }
}

TEST(GrayMixDistribution, GivesEverySampleSomeMassWhateverTheNetworkSays) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 200; ++trial) {
    gray_mix::Network::Outputs outputs;
    const int reach = 1 << (trial % 21);
    for (int& output : outputs) output = static_cast<int>(random() % (2 * reach)) - reach;
    const gray_mix::Guess guess = {static_cast<int>(random() % (1000 << 6)), 16 << (trial % 13)};
    const gray_mix::Distribution distribution(outputs, guess, 1000);
    for (int sample = 0; sample <= 1000; ++sample) {
      ASSERT_GT(distribution.mass_below(sample + 1), distribution.mass_below(sample));
    }
  }
}

}  // namespace
}  // namespace qcodec
