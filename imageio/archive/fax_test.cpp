// Fax TIFFs, from file to file.

#include <gmock/gmock.h>
#include <tiffio.h>

#include "container/writer.h"
#include "imageio/archive/formats.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

// Wide bars, some rows of print and a patch of noise: sparse enough to go as changes.
Page sparse_fax_page(int width, int height) {
  Page page = drawn_page(width, height);
  const Page noise = noise_page(width, height, 1);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width && y % 100 >= 8; ++x) {
      const bool in_patch = y < 90 && x < width / 4;
      page.planes[0].span().set_sample(
          x, y, in_patch ? noise.planes[0].view().sample(x, y) : (x + y / 7) % 500 < 60);
    }
  }
  return page;
}

TEST(FaxFile, ChangesGiveTheSameBytesAsPels) {
  const Page white = sparse_fax_page(1000, 400);
  const Page black = map_samples(white, 1, [](int pel) { return 1 - pel; });
  for (const TiffPage& page :
       {TiffPage{white, COMPRESSION_CCITTFAX4}, TiffPage{black, COMPRESSION_CCITTFAX4, 37},
        TiffPage{.page = white, .compression = COMPRESSION_CCITTFAX3, .fill_order = 2},
        TiffPage{.page = black, .compression = COMPRESSION_CCITTFAX3, .t4_options = 5}}) {
    const Bytes tiff = write_tiff({page});
    const MemorySource source(tiff);
    const ImportedPage pels = open_image(source)->import(0, {});
    const ImportedPage changes = open_image(source)->import(0, {.as_changes = true});
    ASSERT_TRUE(changes.changes);
    EXPECT_THAT(changes.page.planes, testing::IsEmpty());
    Workers workers;
    EXPECT_EQ(
        encode_page(0, changes.page.info, changes.changes->view(), changes.recipe, {}, workers)
            .sections,
        encode_page(0, pels.page, pels.recipe, {}, workers).sections);
    EXPECT_TRUE(Trip(tiff).same_file());
  }
}

TEST(FaxFile, StripsMayCrossStripesOnThreads) {
  Page page = drawn_page(8, 8);
  page.info.shape = {4000, 2400};
  page.planes = {Raster(page.info.shape)};
  for (int y = 0; y < 2400; ++y) page.planes[0].span().set_sample(y, y, 1);
  const Trip trip(write_tiff({{page, COMPRESSION_CCITTFAX4, 700}}), always_coded(), 2);
  EXPECT_TRUE(trip.same_file());
  const MemorySource qci(trip.qci);
  Workers workers;
  EXPECT_GT(Reader(qci).decode_changes(0, workers).size(), 1);
}

TEST(FaxFile, ASmallMemoryLimitTakesThePathOfPels) {
  const Page page = sparse_fax_page(1000, 400);
  const Bytes tiff = write_tiff({{page, COMPRESSION_CCITTFAX4}});
  const Limits limits{.max_page_bytes = 2 * page.info.shape.bytes()};
  const MemorySource source(tiff);
  EXPECT_FALSE(open_image(source, limits)->import(0, {.as_changes = true}).changes);

  const Trip trip(tiff);
  const MemorySource qci(trip.qci);
  Workers workers;
  EXPECT_TRUE(Reader(qci, {limits}).decode_changes(0, workers).empty());
  EXPECT_FALSE(Reader(qci).decode_changes(0, workers).empty());
}

TEST(FaxFile, FillCountsAgainstTheMemoryLimit) {
  constexpr int kRows = 200;
  const Bytes row = join({Bytes(8000), from_bits("0000000 000000000001 10011")});
  Bytes code;
  for (int y = 0; y < kRows; ++y) append(code, row);
  const Bytes tiff = write_raw_tiff({raw_page(8, kRows, 1, COMPRESSION_CCITTFAX3, {code})});
  EncodeOptions options;
  options.limits.max_page_bytes = 2 << 20;
  const Trip trip(tiff, options);
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  options.limits.max_page_bytes = 1 << 20;
  EXPECT_THAT(encoding_error(tiff, options), testing::HasSubstr("longer than its pels; raise"));
}

TEST(FaxFile, ABadRowIsCodedAndCounted) {
  const std::string sound = "000000000001 010011011 00110101";
  const Trip trip(write_raw_tiff({raw_page(1728, 3, 1, COMPRESSION_CCITTFAX3,
                                           {from_bits(sound + "000000000001 0111 11" + sound)})}));
  EXPECT_TRUE(trip.same_file());
  EXPECT_TRUE(trip.all_coded());
  EXPECT_THAT(trip.report.notices, testing::ElementsAre(testing::HasSubstr("1 bad row")));
  EXPECT_EQ(trip.page().planes[0].view().row(1)[0], 0b00110000);
}

}  // namespace
}  // namespace qcodec::sources
