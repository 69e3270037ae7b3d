// Codes that release 1's encoder wrote.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <string>

#include "models/bilevel_mix/legacy/model.h"
#include "models/bilevel_mix/test_documents.h"

namespace qcodec::bilevel_mix {
namespace {

const char* const kMixedPage =
    "3d5d05c4007f16d22e285ca8095174001a4b3a167f2cd285d10c5167f43402e2a86ac6fe14e30d0b7da8924413"
    "f16194dc2ed013524142367c654793580ea0ca916834b883b5c7463561c45e913be79e4d83ff4ef227b0c8cd70"
    "ae9e76f167d2df27cbee868dbd4cf9728dc11791705e2e0e52f8b54d76c4cbcf32c70a0d6b6e695c15b79afe26"
    "e2bdd9f294576c013ae12354d9660933df0b207e5975c35e96e2182745d2eb11055f4c95e750131d880b904cf6"
    "f84ef31c0706337a88dfe3293feadcfe4d5b3e0ab5760f49d34e733dbcaa46b24fda9d5aee629e555f24f3be4e"
    "aa480224a4b62abd2cc9f411483dcf2d43d266ffea1194d0138261b7330a2408010ca189be353d55f41f9c212a"
    "46d283d7e6a01c02a6e4abe98f5da7f8af8a09d147eda615eb61950be6f99a0936c44fd045ea5c63ffd60d5217"
    "96";

const char* const kText =
    "61d7668fcb4973f9b91496660313f1b92c364bdbe9dc82eb3478fd4fab08d468ca8942034456926da9f01b29321f"
    "a858a7436a1cd0d4af093c2430570b767ed558755649b361363bf2744065c062c0ffffffaa738f0cbef184c07be9"
    "c3151904552e48b7f8c5aa2ccae0efd3d7ad87b81170a2b1a2bcef2383b50536253cd65d8e7914240084bfb0f5dd"
    "ab8134bfc9a5320ada7672147c21d22399f07fb5d5e244d5bf1a2949cee6cf5bf84a8c612f67d92cf813f1";

Bytes from_hex(const std::string& hex) {
  Bytes code;
  for (std::size_t i = 0; i < hex.size(); i += 2)
    code.push_back(static_cast<std::uint8_t>(std::stoi(hex.substr(i, 2), nullptr, 16)));
  return code;
}

std::string legacy_complaint(ByteView code, const RasterShape& shape, bool matching = true) {
  try {
    legacy::decode(code, Raster(shape).span(), {.matching = matching});
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(LegacyBilevelMix, DecodesWhatWasReleasedOnEveryTarget) {
  for (const auto& [hex, page] : {std::pair{kMixedPage, mixed_page()}, {kText, text(200, 150)}}) {
    for (const VectorTarget target : supported_vector_targets()) {
      Raster decoded(page.shape());
      legacy::decode(from_hex(hex), decoded.span(), {.target = target});
      EXPECT_TRUE(decoded == page) << name(target);
    }
  }
}

TEST(LegacyBilevelMix, MeasuresItsCode) {
  const Bytes code = from_hex(kMixedPage);
  CostMap costs(149, 288, 160);
  legacy::measure(mixed_page().view(), code, {}, costs);
  EXPECT_NEAR((costs.bits(0, 0) + costs.bits(0, 1)) / 8, static_cast<double>(code.size()), 2);
  EXPECT_GT(costs.bits(0, 1), 0);
}

TEST(LegacyBilevelMix, NoticesDamage) {
  using testing::HasSubstr;
  const RasterShape shape{200, 150, 1};
  Bytes code = from_hex(kText);
  EXPECT_THAT(legacy_complaint(code, {200, 20, 1}),
              testing::AnyOf(HasSubstr("out of bounds"), HasSubstr("too long")));
  EXPECT_THAT(legacy_complaint(code, {70000, 1, 1}), HasSubstr("can have none"));
  EXPECT_THAT(legacy_complaint(code, shape, false), HasSubstr("can have none"));
  EXPECT_NE(legacy_complaint(ByteView(code).first(code.size() / 2), shape), "");

  std::mt19937 random(4);
  int noticed = 0;
  for (int trial = 0; trial < 60; ++trial) {
    Bytes damaged = code;
    damaged[random() % code.size()] ^= 1 << trial % 8;
    noticed += legacy_complaint(damaged, shape).empty() ? 0 : 1;
  }
  EXPECT_GE(noticed, 50);
  code.push_back(0);
  EXPECT_THAT(legacy_complaint(code, shape), HasSubstr("too long"));
}

}  // namespace
}  // namespace qcodec::bilevel_mix
