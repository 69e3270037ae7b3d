#include "models/gray/model.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <random>
#include <vector>

#include "codec/binary_coders.h"
#include "codec/error.h"
#include "models/gray/tiles.h"
#include "models/raster/operations.h"
#include "models/test_pictures.h"

namespace qcodec {
namespace {

ModelSettings settings(CoderId coder, VectorTarget target = best_vector_target()) {
  return {.coder = coder, .target = target};
}

Raster decoded(ByteView code, const RasterShape& shape, const ModelSettings& how) {
  Raster raster(shape);
  fill(raster.span(), 1);
  decode_gray(code, raster.span(), how);
  return raster;
}

Bytes round_trip_gray(const Raster& raster, const ModelSettings& how = settings(CoderId::lanes)) {
  const RasterShape& shape = raster.shape();
  Bytes code = encode_gray(raster.view(), how);
  EXPECT_TRUE(decoded(code, shape, how) == raster)
      << shape.width << " x " << shape.height << " up to " << shape.max_sample << ", "
      << name(how.coder) << " on " << name(how.target);
  return code;
}

void expect_same_bytes_on_every_target(const Raster& raster, CoderId coder) {
  const Bytes code = encode_gray(raster.view(), settings(coder));
  for (const VectorTarget target : supported_vector_targets()) {
    EXPECT_TRUE(round_trip_gray(raster, settings(coder, target)) == code) << name(target);
  }
}

TEST(Gray, EveryTargetWritesTheSameBytesAtEveryDepth) {
  for (const int max_sample : {2, 3, 15, 255, 256, 1000, 4095, 32767, 65535}) {
    expect_same_bytes_on_every_target(scene({131, 63, max_sample}), CoderId::lanes);
  }
  expect_same_bytes_on_every_target(scene({300, 20, 4095}), CoderId::q6);
}

// These make the predictor's sums wrap and its weights saturate.
TEST(Gray, EveryTargetAgreesOnExtremeSamples) {
  const RasterShape shape{128, 40, 65535};
  std::mt19937 random(3);
  for (const Raster& raster :
       {noise(shape), draw(shape, [](int x, int y) { return (x + y) % 2 * 65535; }),
        draw(shape, [&](int, int) { return static_cast<int>(random() % 3) * 32768; }),
        draw(shape, [&](int, int) { return random() % 20 == 0 ? 65535 : 0; })}) {
    expect_same_bytes_on_every_target(raster, CoderId::lanes);
  }
}

TEST(Gray, RunsOnEverySerialCoder) {
  for (const CoderId coder : kBinaryCoders) {
    const Raster page = scene({150, 70, 255});
    EXPECT_LT(round_trip_gray(page, settings(coder)).size(), page.shape().bytes() / 2)
        << name(coder);
    round_trip_gray(scene({70, 30, 65535}), settings(coder));
    round_trip_gray(noise({40, 20, 65535}), settings(coder));
    round_trip_gray(noise({1, 1, 2}), settings(coder));
    round_trip_gray(Raster({100, 100, 255}), settings(coder));
  }
  EXPECT_THROW(encode_gray(noise({1, 1, 2}).view(), settings(CoderId::range)), Error);
}

TEST(Gray, CodesEveryShape) {
  for (const int width : {1, 2, 3, 4, 5, 9, 127, 128, 129, 225, 256, 257, 289}) {
    for (const int height : {1, 2, 33}) {
      round_trip_gray(scene({width, height, 255}));
      round_trip_gray(scene({width, height, 1023}));
    }
  }
  for (const RasterShape& shape : {RasterShape{4096, 9, 255},
                                   {4097, 9, 4095},
                                   {20001, 1, 255},
                                   {1, 20480, 65535},
                                   {7, 3000, 255},
                                   {8, 8200, 255}}) {
    round_trip_gray(scene(shape));
  }
}

TEST(Gray, TilesCoverAnyStripeInModestPieces) {
  for (const RasterShape& shape : {RasterShape{40'000'000, 1, 255},
                                   {1, 40'000'001, 255},
                                   {8, 5'000'000, 255},
                                   {20'000, 2'000, 255}}) {
    std::size_t pels = 0;
    for (const gray::Tile& tile : gray::cut_into_tiles(shape)) {
      pels += static_cast<std::size_t>(tile.width) * tile.height;
      EXPECT_LE(tile.passes() * tile.lane_width * gray::kLanes, 4'500'000);
    }
    EXPECT_EQ(pels, shape.pels());
  }
}

TEST(Gray, StripesAreEvenAndLargeEnoughToRepayTheirTables) {
  EXPECT_EQ(gray_stripe_rows({720, 576, 255}), 576);
  EXPECT_EQ(gray_stripe_rows({2000, 3000, 255}), 1000);
  EXPECT_EQ(gray_stripe_rows({5000, 6000, 255}), 500);
  EXPECT_EQ(gray_stripe_rows({1, 40'000'000, 255}), 2'000'000);
  EXPECT_EQ(gray_stripe_rows({40'000'000, 1, 255}), 1);
}

TEST(Gray, FlatAreasCostAlmostNothing) {
  EXPECT_LE(round_trip_gray(draw({900, 500, 255}, [](int, int) { return 77; })).size(), 48);

  const Raster patch = scene({200, 50, 255});
  const Raster page = draw({900, 500, 255}, [&](int x, int y) {
    return x >= 300 && x < 500 && y >= 200 && y < 250 ? patch.view().sample(x - 300, y - 200) : 255;
  });
  EXPECT_LT(round_trip_gray(page).size(), round_trip_gray(patch).size() * 11 / 10);
}

// The median predictor misses every pel of a diagonal texture.
TEST(Gray, LearnsATexture) {
  const Raster shades = noise({1000, 1, 127});
  const Raster texture =
      draw({400, 400, 255}, [&](int x, int y) { return 64 + shades.view().sample(x + y, 0); });
  EXPECT_LT(round_trip_gray(texture).size(), texture.shape().bytes() / 4);
}

TEST(Gray, NoiseGrowsLittle) {
  for (const int max_sample : {255, 65535}) {
    const Raster raster = noise({400, 300, max_sample});
    EXPECT_LT(round_trip_gray(raster).size(), raster.shape().bytes() * 102 / 100);
  }
}

TEST(Gray, MeasuresWhatItSpendsAndWhere) {
  const Raster grain = noise({512, 256, 63});
  const Raster page = draw({512, 256, 255}, [&](int x, int y) {
    return x >= 256 && y >= 128 ? 100 + grain.view().sample(x, y) : 128;
  });
  CostMap costs(512, 256, 128);
  measure_gray(page.view(), settings(CoderId::lanes), costs);
  const double bits = 8.0 * static_cast<double>(round_trip_gray(page).size());
  EXPECT_NEAR(costs.bits(2, 1) + costs.bits(3, 1), bits, bits * 0.03);
  EXPECT_LT(costs.bits(0, 0) + costs.bits(3, 0) + costs.bits(0, 1), bits * 0.005);
}

TEST(Gray, RefusesCodeThatIsCutShortOrTooLong) {
  const Raster page = scene({60, 20, 4095});
  for (const CoderId coder : {CoderId::lanes, CoderId::q6, CoderId::multialphabet}) {
    Bytes code = round_trip_gray(page, settings(coder));
    for (std::size_t size = 0; size < code.size(); size += 7) {
      EXPECT_THROW(decoded(ByteView(code).first(size), page.shape(), settings(coder)), Error);
    }
    code.push_back(0);
    EXPECT_THROW(decoded(code, page.shape(), settings(coder)), Error);
  }
}

// Damage to plain bits can go unseen here, and is left to the container's checksums.
TEST(Gray, DamageGivesAnErrorOrSamplesInRange) {
  const Raster page = scene({70, 24, 1000});
  std::mt19937 random(4);
  for (const CoderId coder : {CoderId::lanes, CoderId::q6, CoderId::multialphabet}) {
    const Bytes code = round_trip_gray(page, settings(coder));
    std::size_t errors = 0;
    std::size_t trials = 0;
    for (std::size_t at = 0; at < code.size(); at += coder == CoderId::lanes ? 2 : 16, ++trials) {
      Bytes damaged = code;
      damaged[at] ^= 1 + random() % 255;
      try {
        EXPECT_TRUE(obeys_shape(decoded(damaged, page.shape(), settings(coder)).view()));
      } catch (const Error& error) {
        EXPECT_EQ(error.kind(), ErrorKind::damaged);
        ++errors;
      }
    }
    if (coder == CoderId::lanes) {
      EXPECT_GT(errors, trials * 9 / 10);
    }
  }
}

// A mistake that encoder and decoder share would still round-trip.
TEST(Gray, CodeLengthsStayAsReleased) {
  const Raster shallow = scene({300, 100, 255});
  const Raster deep = scene({300, 100, 65535});
  EXPECT_EQ(round_trip_gray(shallow).size(), 9453);
  EXPECT_EQ(round_trip_gray(deep).size(), 27346);
  EXPECT_EQ(round_trip_gray(shallow, settings(CoderId::q6)).size(), 9644);
}

}  // namespace
}  // namespace qcodec
