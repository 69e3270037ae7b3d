#include <gmock/gmock.h>

#include <random>

#include "container/model_table.h"
#include "container/test_files.h"
#include "models/raster/operations.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

using namespace test;
using testing::HasSubstr;

PlaneSummary first_plane(ByteView file) {
  const MemorySource source(file);
  return Reader(source).summary(0).planes.at(0);
}

Raster random_plane(std::mt19937& random, int depth) {
  const RasterShape shape{1 + static_cast<int>(random() % 90), 1 + static_cast<int>(random() % 40),
                          (1 << depth) - 1};
  if (random() % 3 == 0) return noise_page(shape, random());
  return depth == 1 ? ink_page(shape.width, shape.height, random()) : shaded_page(shape, random());
}

TEST(Container, EveryDepthRoundTripsByDefaultAndBestIsNeverLarger) {
  std::mt19937 random(1);
  for (int round = 0; round < 48; ++round) {
    const std::vector pages = {page_with(random_plane(random, round < 32 ? 1 + round % 16 : 1))};
    const Bytes plain = qci_of(pages);
    const Bytes best = qci_of(pages, {.model = {}, .coder = {}, .best = true});
    ASSERT_TRUE(pages_in(plain) == pages) << round;
    ASSERT_TRUE(pages_in(best) == pages) << round;
    EXPECT_LE(best.size(), plain.size());
    EXPECT_LE(plain.size(), pages[0].info.shape.bytes() + 100);
  }
}

TEST(Container, ANamedModelAndCoderAreUsedEvenWhereTheyLose) {
  std::mt19937 random(2);
  for (const ModelId model :
       {ModelId::edges, ModelId::seven_pel, ModelId::template16, ModelId::gray}) {
    for (const CoderId coder : coders_of(model)) {
      for (int round = 0; round < 6; ++round) {
        const int depth = model == ModelId::gray ? 2 + static_cast<int>(random() % 15) : 1;
        Raster plane = random_plane(random, depth);
        if (round == 0) fill(plane.span(), 1);
        const std::vector pages = {page_with(plane)};
        const Bytes file = qci_of(pages, {model, coder});
        ASSERT_TRUE(pages_in(file) == pages) << name(model) << " " << name(coder);
        EXPECT_EQ(first_plane(file).model, model);
        EXPECT_EQ(first_plane(file).coder, coder);
      }
    }
  }
}

TEST(Container, CombinationsThatCannotWorkListThoseThatCan) {
  const std::vector bilevel = {page_with(ink_page(20, 20, 1))};
  const std::vector gray = {page_with(shaded_page({20, 20, 255}, 1))};
  EXPECT_THAT(complaint_of([&] { qci_of(bilevel, {{}, CoderId::lanes}); }), HasSubstr("q5, q6"));
  EXPECT_THAT(complaint_of([&] { qci_of(bilevel, {ModelId::gray, {}}); }), HasSubstr("template"));
  EXPECT_THAT(complaint_of([&] { qci_of(gray, {ModelId::seven_pel, {}}); }), HasSubstr("use gray"));
  EXPECT_THAT(complaint_of([&] { qci_of(gray, {{}, CoderId::q5, true}); }), HasSubstr("`best`"));
  EXPECT_THAT(complaint_of([] { parse_model("gray-mix"); }), HasSubstr("7pel, template"));
  EXPECT_THAT(complaint_of([] { parse_coder("range"); }), HasSubstr("lanes, q5"));
}

TEST(Container, PolarityAndTwoLevelGrayCostNextToNothing) {
  const Raster ink = ink_page(400, 300, 1);
  const std::size_t size = qci_of({page_with(ink)}).size();
  Raster inverse = ink;
  invert(ink.view(), inverse.span());
  EXPECT_EQ(qci_of({page_with(inverse)}).size(), size);

  const std::vector gray = {page_with(
      page_of({400, 300, 255}, [&](int x, int y) { return ink.view().sample(x, y) ? 20 : 240; }))};
  const Bytes file = qci_of(gray);
  EXPECT_TRUE(pages_in(file) == gray);
  EXPECT_EQ(first_plane(file).model, ModelId::edges);
  EXPECT_LE(file.size(), size + 12);
}

TEST(Container, AUniformPageHasNoStripes) {
  for (const int max_sample : {1, 200, 65535}) {
    Raster plane({1001, 700, max_sample});
    fill(plane.span(), max_sample);
    const Bytes file = qci_of({page_with(plane)});
    EXPECT_LT(file.size(), 50U);
    EXPECT_TRUE(pages_in(file).at(0).planes.at(0) == plane);
  }
}

TEST(Container, BytesDoNotDependOnThreadsOrTarget) {
  const std::vector pages = {page_with(ink_page(3000, 3100, 1))};
  const Bytes file = qci_of(pages);
  EXPECT_EQ(first_plane(file).stripes, 3);
  EXPECT_EQ(qci_of(pages, {}, 3), file);
  CodingOptions portable;
  portable.target = VectorTarget::portable;
  EXPECT_EQ(qci_of(pages, portable, 2), file);
  EXPECT_TRUE(pages_in(file) == pages);
}

TEST(Container, DescriptionsAndAlphaReturn) {
  Page page = page_with(noise_page({9, 7, 3}, 1));
  page.add_extra(noise_page({9, 7, 3}, 2));
  page.info.photometric = Photometric::palette;
  page.info.palette = {{65535, 0, 257}, {1, 2, 3}, {40000, 65280, 255}, {0, 0, 0}};
  page.info.orientation = 6;
  page.info.is_signed = true;
  page.info.resolution = {{204, 1}, {UINT32_MAX, 3}, ResolutionUnit::centimetre};
  Page carried = Page::carried({});
  carried.info.shape = {640, 480, 255};
  EXPECT_TRUE(pages_in(qci_of({page, carried})) == (std::vector{page, carried}));
}

TEST(Container, RecipesRestAndSourceReturnOnThreads) {
  Bytes rest(2 * kMaxRestPiece + 5);
  for (std::size_t i = 0; i < rest.size(); i += 1000) rest[i] = static_cast<std::uint8_t>(i / 1000);
  const Bytes recipe = {1, 2, 3};
  const SourceInfo source{2, Promise::same_image, 12345, {7}, {9}};
  Workers workers(2);
  MemoryStore file;
  Writer writer(file);
  writer.add_page(encode_page(0, page_with(ink_page(9, 9, 1)), recipe, {}, workers));
  writer.add_rest(ByteView(rest).first(77), workers);
  writer.add_rest(ByteView(rest).subspan(77), workers);
  writer.finish(source, workers);

  const Reader reader(file);
  EXPECT_EQ(reader.source(), source);
  EXPECT_EQ(reader.recipe(0), recipe);
  EXPECT_TRUE(reader.rest().read(0, reader.rest().size()) == rest);
  EXPECT_EQ(reader.stored_source(), nullptr);
  EXPECT_THAT(complaint_of([&] { reader.summary(1); }), HasSubstr("page 2: no such page"));
}

TEST(Container, ASampleAboveTheMaximumIsRefusedByName) {
  Raster plane({4, 4, 1023});
  plane.span().set_sample(2, 1, 1024);
  EXPECT_THAT(complaint_of([&] { qci_of({page_with(plane)}); }), HasSubstr("1024 at x=2, y=1"));
}

TEST(Container, LimitsAreNamed) {
  const Bytes file = qci_of(std::vector(3, page_with(Raster({100, 100, 255}))));
  EXPECT_THAT(complaint_of([&] { pages_in(file, {{9999, 3}}); }), HasSubstr("`max_memory`"));
  EXPECT_THAT(complaint_of([&] { pages_in(file, {{10000, 2}}); }), HasSubstr("limit of 2"));
  EXPECT_EQ(pages_in(file, {{10000, 3}}).size(), 3U);
}

TEST(Container, APageIsMeasuredIn64Bits) {
  EXPECT_THAT(complaint_of([] {
                Limits().check_page({1 << 16, 1 << 16, 255}, 2);
              }),
              HasSubstr("needs 8589934592 bytes"));
}

TEST(Container, ARecipeOverTheLimitIsNotTakenForDamage) {
  const Bytes recipe(2 << 20);
  Workers workers;
  MemoryStore file;
  Writer writer(file);
  writer.add_page(encode_page(0, page_with(ink_page(9, 9, 1)), recipe, {}, workers));
  writer.finish({}, workers);
  EXPECT_TRUE(Reader(file, {{recipe.size()}}).recipe(0) == recipe);
  EXPECT_THAT(complaint_of([&] { Reader(file, {{recipe.size() - 1}}).recipe(0); }),
              HasSubstr("raise `max_memory`"));
}

}  // namespace
}  // namespace qcodec
