// What bilevel-mix-2 adds: earlier pages, matches, and the gray of error diffusion.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <vector>

#include "codec/range_coder.h"
#include "models/bilevel_mix/header.h"
#include "models/bilevel_mix/test_documents.h"

namespace qcodec::bilevel_mix {
namespace {

std::size_t size_alone(const Raster& page, bool matching = true) {
  return round_trip_group({page}, matching)[0].size();
}

// One blot with a ragged outline, too large to be a glyph. Its corner is at `corner`.
Raster blot(Point corner) {
  return draw({400, 330, 1}, [&](int x, int y) {
    const auto hash = [](int value) { return mix_hash(mix_hash(0, value), value) >> 32; };
    const Point at{x - corner.x, y - corner.y};
    if (at.x < 0 || at.x >= 300 || at.y < 0 || at.y >= 290) return false;
    return at.x % 30 < 4 + static_cast<int>(hash(at.y * 16 + at.x / 30) % 5) || at.y % 50 < 2;
  });
}

TEST(BilevelMixGroup, KeepsTheGlyphsOfEarlierPages) {
  const Raster second = text(300, 95, 16, 1);
  EXPECT_LT(round_trip_group({text(420, 300), second})[1].size() * 10, size_alone(second) * 8);
}

TEST(BilevelMixGroup, FoundsFamiliesOnAPageThatHadNoMatchOfItsOwn) {
  const Raster line = text(120, 20);  // Its glyphs touch the last row.
  const Raster lines = text(200, 60, 16, 1);
  const Raster page =
      draw({200, 35, 1}, [&](int x, int y) { return lines.view().sample(x, y + 25); });
  StripeCoder coder = new_coder();
  const PagePlan first = coder.plan(line.view(), true);
  ASSERT_TRUE(first.glyphs.lines.empty());
  coder.encode(line.view(), first);
  EXPECT_EQ(coder.plan(page.view(), true).glyphs.founders.at(0).page, 0);
  round_trip_group({line, page});
}

TEST(BilevelMixGroup, SpendsAByteOnADuplicate) {
  const Raster page = text(200, 150);
  EXPECT_EQ(round_trip_group({page, noise({40, 40, 1}), page})[2].size(), 1U);
}

TEST(BilevelMixGroup, FindsAFormThatHasMoved) {
  const Raster moved = blot({61, 7});
  EXPECT_LT(round_trip_group({blot({20, 30}), text(200, 60), moved})[2].size() * 5,
            size_alone(moved));
}

TEST(BilevelMixGroup, MatchesNothingWhenMatchingIsOff) {
  const Raster page = mixed_page();
  StripeCoder coder = new_coder();
  coder.encode(page.view(), coder.plan(page.view(), false));
  const PagePlan plan = coder.plan(page.view(), false);
  EXPECT_FALSE(plan.duplicate_of || plan.reference || plan.has_glyphs || plan.has_matches);
}

// A change here changes the format, or the encoder's choices.
TEST(BilevelMixGroup, WritesTheSameBytesOnEveryTarget) {
  const std::vector<Raster> pages{text(500, 900), blot({9, 9}), blot({5, 12}),
                                  diffused(150, 150, true), mixed_page()};
  for (const VectorTarget target : supported_vector_targets()) {
    std::vector<std::uint64_t> fingerprints;
    for (const Bytes& code : round_trip_group(pages, true, target))
      fingerprints.push_back(fingerprint(code));
    EXPECT_THAT(fingerprints, testing::ElementsAre(1899473309U, 3273770818U, 3615754588U,
                                                   3357185953U, 689766654U))
        << name(target);
  }
}

TEST(BilevelMixHalftone, FindsARepeatBeyondTheReachOfFarPels) {
  const Raster tile = noise({211, 160, 1});
  const Raster page =
      draw({633, 160, 1}, [&](int x, int y) { return tile.view().sample(x % 211, y); });
  EXPECT_LT(size_alone(page), tile.shape().bytes() * 5 / 4);
}

TEST(BilevelMixHalftone, TracksErrorDiffusionInEitherDirection) {
  for (const bool serpentine : {false, true}) {
    const Raster page = diffused(253, 250, serpentine);
    EXPECT_EQ(plan_alone(page).serpentine(), serpentine);
    const std::size_t without_tracking = serpentine ? 2502 : 2089;  // By bilevel-mix.
    EXPECT_LT(size_alone(page) * 10, without_tracking * 9) << serpentine;
  }
}

TEST(BilevelMixGroupDamage, RefusesADuplicateOfAnotherShapeOrWithoutMatching) {
  const Raster page = text(120, 60);
  const std::vector<Bytes> codes = round_trip_group({page, page});
  const auto complaint_about = [&](const RasterShape& shape, bool matching) {
    StripeCoder decoder = new_coder();
    EXPECT_EQ(complaint_of(decoder, codes[0], page.shape()), "");
    return complaint_of(decoder, codes[1], shape, matching);
  };
  EXPECT_THAT(complaint_about({120, 61, 1}, true), testing::HasSubstr("cannot be a duplicate"));
  EXPECT_THAT(complaint_about(page.shape(), false), testing::HasSubstr("cannot be a duplicate"));
}

TEST(BilevelMixGroupDamage, RefusesAHeaderThatAsksTooMuch) {
  const auto complaint_about = [](int filter, bool has_matches, int width) {
    PagePlan plan;
    plan.screen = Screen{.filter = filter};
    plan.screen->far_pels.fill({0, -1});
    plan.has_matches = has_matches;
    RangeEncoder coder;
    HeaderCoder(coder, Memory({}, best_vector_target())).code(plan);
    StripeCoder decoder = new_coder();
    return complaint_of(decoder, coder.finish(), {width, 1, 1});
  };
  EXPECT_THAT(complaint_about(kFirstSerpentineFilter, true, 64),
              testing::HasSubstr("can have none"));
  EXPECT_THAT(complaint_about(0, false, 70000), testing::HasSubstr("too wide"));
}

TEST(BilevelMixGroup, GivesThePageBackFromAnyReference) {
  const Raster small = noise({9, 5, 1});
  const Raster page = text(200, 150);
  for (const Point offset : {Point{-127, -127}, Point{127, 127}, Point{-100, 0}}) {
    StripeCoder encoder = new_coder();
    StripeCoder decoder = new_coder();
    EXPECT_EQ(complaint_of(decoder, encoder.encode(small.view(), {}), small.shape()), "");
    PagePlan plan;
    plan.has_matches = true;
    plan.reference = {0, offset};
    Raster decoded(page.shape());
    decoder.decode(encoder.encode(page.view(), plan), decoded.span(), true);
    EXPECT_TRUE(decoded == page);
  }
}

}  // namespace
}  // namespace qcodec::bilevel_mix
