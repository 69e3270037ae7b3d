// Streams are put together here and go through a PDF, so that Poppler can say what they show.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "imageio/pdf/test_documents.h"
#include "imageio/restore/description.h"
#include "imageio/streams/jbig2/big_endian.h"
#include "imageio/streams/jbig2/region.h"
#include "imageio/streams/jbig2/segments.h"

namespace qcodec::jbig2 {
namespace {

using namespace sources;
using testing::Contains;
using testing::HasSubstr;

constexpr RasterShape kShape = {203, 120, 1};

// With rows that repeat, white and not, for typical prediction.
const Page& test_page() {
  static const Page page = [] {
    Page drawn = drawn_page(kShape.width, kShape.height);
    const Page noise = noise_page(kShape.width, kShape.height, 1);
    const RasterSpan pels = drawn.planes[0].span();
    std::ranges::copy(noise.planes[0].view().rows(0, 60).data(), pels.row(30));
    std::ranges::fill(pels.rows(0, 3).data(), 0);
    for (int y = 31; y < 90; y += 3) std::copy_n(pels.row(y - 1), pels.row_bytes(), pels.row(y));
    return drawn;
  }();
  return page;
}

Bytes page_start(std::uint8_t flags = 0) {
  Bytes data;
  for (const int value : {kShape.width, kShape.height, 0, 0}) put32(data, value);
  data.insert(data.end(), {flags, 0, 0});
  Bytes stream;
  put_segment(stream, 0, SegmentType::page_information, data);
  return stream;
}

Bytes region_data(const RegionHeader& header, ByteView corrections = {}) {
  Raster pels(header.shape);
  for (int y = 0; y < header.shape.height && header.y + y < kShape.height; ++y) {
    for (int x = 0; x < header.shape.width && header.x + x < kShape.width; ++x)
      pels.span().set_sample(x, y, test_page().planes[0].view().sample(header.x + x, header.y + y));
  }
  return join({write_header(header), encode_region(header, pels.view(), corrections)});
}

Bytes stream_of(const std::vector<Bytes>& regions, std::uint8_t page_flags = 0) {
  Bytes stream = page_start(page_flags);
  for (std::uint32_t number = 0; const Bytes& region : regions)
    put_segment(stream, ++number, SegmentType::generic_region, region);
  return stream;
}

Bytes pdf_of(const std::vector<Bytes>& streams) {
  Document document;
  for (const Bytes& stream : streams)
    document.add_page({document.add_image(kShape, "/Filter /JBIG2Decode", to_text(stream))});
  return document.finish();
}

// Each stream must show the test page, and need only a few bytes beside it.
void expect_coded(const std::vector<Bytes>& streams, bool ask_poppler = true) {
  const Trip trip(pdf_of(streams));
  EXPECT_TRUE(trip.same_file());
  ASSERT_EQ(trip.report.coded_pages, streams.size());
  const MemorySource qci(trip.qci);
  const Reader reader(qci);
  EXPECT_LT(reader.rest().size(), 600 * streams.size() + 300);
  for (std::size_t i = 0; i < streams.size(); ++i) {
    EXPECT_EQ(trip.page(i).planes, test_page().planes) << i;
    EXPECT_LT(reader.recipe(i).size(), 250U) << i;
  }
  const Workshop workshop;
  if (!ask_poppler || !workshop.has("pdfimages")) return;
  const std::vector<Page> images = workshop.images_of(trip.source);
  ASSERT_EQ(images.size(), streams.size());
  for (std::size_t i = 0; i < images.size(); ++i)
    EXPECT_TRUE(shades_of(images[i]) == shades_of(test_page())) << i;
}

TEST(Jbig2, CodesEveryTemplateWithAndWithoutTypicalPrediction) {
  using Places = std::array<PelOffset, 4>;
  const Places nominal = RegionHeader().adaptive;
  const Places far = {{{-9, 0}, {20, 7}, {-30, 31}, {0, 3}}};
  const Places on_others = {{{-1, 1}, {0, 1}, {-1, 0}, {-1, 0}}};
  std::vector<Bytes> streams;
  for (int number = 0; number < 4; ++number) {
    for (const Places& places : {nominal, far, on_others}) {
      for (const bool typical : {false, true}) {
        streams.push_back(stream_of({region_data({.shape = kShape,
                                                  .template_number = number,
                                                  .typical_prediction = typical,
                                                  .adaptive = places})}));
      }
    }
  }
  expect_coded(streams);
}

TEST(Jbig2, CodesMmrStripesAndRegionsSideBySide) {
  constexpr std::uint8_t kBlackPage = 4 | 64;  // And regions choose how they are combined.
  expect_coded({
      stream_of({region_data({.shape = {203, 50}}),
                 region_data({.shape = {203, 7}, .y = 50, .mmr = true}),
                 region_data({.shape = {208, 70}, .y = 57, .template_number = 2})}),
      stream_of({region_data({.shape = {99, 120}}), region_data({.shape = {104, 120}, .x = 99})}),
      stream_of({region_data({.shape = kShape, .combination = Combination::by_and})}, kBlackPage),
  });
}

// Poppler 22 misreads white rows of MMR, also where libtiff has written the code.
TEST(Jbig2, CodesAWholePageOfMmr) {
  expect_coded({stream_of({region_data({.shape = kShape, .mmr = true})})}, false);
}

TEST(Jbig2, RepeatsAnEncodersHabits) {
  // The first row and the fifth that repeats are coded, though they need not be.
  const Bytes unused_chances =
      region_data({.shape = kShape, .typical_prediction = true}, Bytes{0, 3});
  Bytes other_ending = region_data({kShape});
  other_ending.insert(other_ending.end() - 2, {0xFF, 0x7F});
  Bytes with_more = stream_of({region_data({kShape})});
  put_segment(with_more, 2, SegmentType::end_of_stripe, Bytes{0, 0, 0, 119});
  put_segment(with_more, 3, SegmentType::end_of_page, {});
  expect_coded({stream_of({unused_chances}), stream_of({other_ending}), with_more});
}

TEST(Jbig2, FindsTheEndOfARegionOfUnknownLength) {
  Bytes region = region_data({kShape});
  region[6] = 1;  // The header allows for 256 more rows.
  Bytes stream = stream_of({{}});
  std::fill_n(stream.end() - 4, 4, 0xFF);
  append(stream, region);
  put32(stream, kShape.height);
  expect_coded({stream}, false);
}

// No encoder writes this, whose carries take a decoder out of its interval.
TEST(Jbig2, ImpossibleCodeStillReturns) {
  Bytes region = write_header({kShape});
  for (int i = 0; i < 200; ++i) region.insert(region.end(), {0xFF, 0x8F});
  EXPECT_TRUE(Trip(pdf_of({stream_of({region})})).same_file());
}

TEST(Jbig2, CarriesWhatItCannotShowRightly) {
  const auto notices_for = [](const Bytes& stream) {
    const Trip trip(pdf_of({stream}));
    EXPECT_TRUE(trip.same_file());
    EXPECT_EQ(trip.report.coded_pages, 0U);
    return trip.report.notices;
  };
  const Bytes whole = region_data({kShape});
  EXPECT_THAT(notices_for(stream_of({whole, whole})), Contains(HasSubstr("may overlap")));
  EXPECT_THAT(
      notices_for(stream_of({region_data({.shape = kShape, .combination = Combination::by_xnor})})),
      Contains(HasSubstr("inverted")));
  EXPECT_THAT(notices_for(stream_of({write_header({.shape = kShape, .adaptive = {{{100, 1}}}})})),
              Contains(HasSubstr("reaches too far")));
  EXPECT_THAT(notices_for(stream_of({write_header({{1 << 30, 1 << 30}})})),
              Contains(HasSubstr("larger than their page")));
  Bytes cut = stream_of({whole});
  cut.resize(cut.size() / 2);
  EXPECT_THAT(notices_for(cut), Contains(HasSubstr("ends early")));

  constexpr SegmentType kTextRegion{6};
  Bytes symbols = page_start();
  put_segment(symbols, 1, kTextRegion, whole);
  const Trip trip(pdf_of({symbols}));
  const MemorySource qci(trip.qci);
  EXPECT_EQ(trip.report.pages, 0U);
  EXPECT_THAT(describe_contents(Reader(qci)).carried,
              Contains(testing::Field(&CarriedBytes::what, "JBIG2 symbols")));
}

}  // namespace
}  // namespace qcodec::jbig2
