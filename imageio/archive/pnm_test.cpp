// PNM files as people have them, and what holds for sources of every format.

#include "imageio/archive/formats.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "imageio/convert/qci_file.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using namespace std::string_view_literals;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<int> samples_of(const Page& page) {
  const RasterView plane = page.planes[0].view();
  std::vector<int> samples;
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) samples.push_back(plane.sample(x, y));
  }
  return samples;
}

TEST(PnmFile, EveryFormIsReadAndReturns) {
  const std::vector<std::pair<std::string_view, std::vector<int>>> forms = {
      {"P1\n# a comment\n3 2\n010\n1 1 0\n", {0, 1, 0, 1, 1, 0}},
      {"P2 2 2 1000\r\n  0 1000\r\n007 #here\n 35", {0, 1000, 7, 35}},
      {"P3 2 1 255 9 9 9  200 200 200\n", {9, 200}},
      {"P4\n3 2\n\x5F\xC1", {0, 1, 0, 1, 1, 0}},
      {"P5\r\n# made on Windows\r\n2 1\r\n255\r\nAB", {65, 66}},
      {"P5\r2 1\r255\r\nB", {10, 66}},
      {"P5 2 1 255#a comment here too\nABand more", {65, 66}},
      {"P5\n2 1\n1023\n\x03\xFF\x01\x02", {1023, 258}},
      {"P5\n2 1\n1\n\x01\0"sv, {1, 0}},
      {"P6\n2 1\n255\nAAABBB", {65, 66}},
      {"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nAaBb",
       {65, 66}},
  };
  for (const auto& [text, samples] : forms) {
    SCOPED_TRACE(text);
    const Trip trip(to_bytes(text));
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    EXPECT_EQ(samples_of(trip.page()), samples);
  }
}

TEST(PnmFile, SeveralImagesAreSeveralPages) {
  const Page gray = drawn_page(20, 10, 1000);
  const Trip trip(join({write_netpbm(drawn_page(30, 20)), to_bytes("P6 1 1 255 RGB\nP1 1 1 1\n"),
                        write_netpbm(gray)}));
  EXPECT_TRUE(trip.same_file());
  EXPECT_EQ(trip.report.pages, 4U);
  EXPECT_TRUE(trip.all_coded());
  EXPECT_TRUE(trip.page(3) == gray);
}

TEST(PnmFile, ThePelsOfSeveralImagesAreOfTheirKind) {
  EncodeOptions pels_only;
  pels_only.pels_only = true;
  const Bytes image = write_netpbm(drawn_page(20, 10, 255));
  const Trip trip(join({image, image}), pels_only);
  const MemorySource file(trip.qci);
  const QciFile qci(file, {});
  EXPECT_TRUE(qci.came_from(*find_target(".pgm")));
  EXPECT_FALSE(qci.came_from(*find_target(".pbm")));
}

TEST(PnmFile, AColourImageAmongOthersConverts) {
  const Trip trip(join({write_netpbm(drawn_page(30, 20)), to_bytes("P3 1 1 9 1 2 3\n")}));
  EXPECT_EQ(trip.convert(".pnm", {1}), to_bytes("P6\n1 1\n9\n\1\2\3"));
}

TEST(PnmFile, TheTupleTypeSaysWhatTheSamplesAre) {
  const auto pam = [](int depth, const std::string& type, const Bytes& samples) {
    return Trip(join({to_bytes("P7\nWIDTH 1\nHEIGHT 1\nDEPTH " + std::to_string(depth) +
                               "\nMAXVAL 255\nTUPLTYPE " + type + "\nENDHDR\n"),
                      samples}));
  };
  const Trip inks = pam(4, "CMYK", {55, 55, 55, 0});
  EXPECT_TRUE(inks.same_file());
  EXPECT_EQ(inks.page().info.channels.space, ColourSpace::cmyk);
  EXPECT_EQ(inks.convert(".pgm").back(), 200);
  EXPECT_EQ(pam(2, "GRAYSCALE_ALPHA", {55, 0}).convert(".pgm").back(), 255);
  EXPECT_EQ(pam(2, "HEIGHT_AND_SLOPE", {55, 0}).convert(".pgm").back(), 55);
}

TEST(PnmFile, OnlyASourceOfThatKindIsRestoredUnderAKindsName) {
  const auto kinds_of = [](std::string_view source) {
    const Trip trip(to_bytes(source));
    const MemorySource file(trip.qci);
    std::string kinds;
    for (const char* kind : {".pbm", ".pgm", ".ppm", ".pnm"}) {
      if (QciFile(file, {}).came_from(*find_target(kind))) kinds += kind;
    }
    return kinds;
  };
  EXPECT_EQ(kinds_of("P1 1 1 0"), ".pbm.pnm");
  EXPECT_EQ(kinds_of("P5\n1 1\n255\nA"), ".pgm.pnm");
  EXPECT_EQ(kinds_of("P6 1 1 255 AAA"), ".ppm.pnm");
  EXPECT_EQ(kinds_of("P5\n1 1\n255\nAP6 1 1 255 AAA"), ".pnm");
  EXPECT_EQ(kinds_of("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nENDHDR\nA"), ".pnm");
}

TEST(PnmFile, TheUsualHeaderCostsNothing) {
  for (const int max_sample : {1, 255, 1023}) {
    const Trip trip(write_netpbm(drawn_page(100, 80, max_sample)), {});
    const MemorySource file(trip.qci);
    const Reader reader(file);
    EXPECT_TRUE(trip.same_file() && trip.all_coded());
    EXPECT_EQ(reader.recipe(0).size() + reader.rest().size(), 0U);
  }
}

TEST(PnmFile, ASampleAboveTheMaximumIsNamed) {
  EXPECT_THAT(encoding_error(to_bytes("P5 2 1 1000 \x01\x01\x03\xE9")),
              HasSubstr("sample 1001 at x=1, y=0"));
  EXPECT_THAT(encoding_error(to_bytes("P5 1 1 1 \x02")), HasSubstr("sample 2"));
  EXPECT_THAT(encoding_error(to_bytes("P2 1 1 15 16")), HasSubstr("sample 16"));
  EXPECT_THAT(encoding_error(to_bytes("P1 1 1 2")), HasSubstr("sample 2"));

  Page page = drawn_page(4, 4, 1023);
  page.planes[0].span().set_sample(2, 1, 1024);
  MemoryStore output;
  Workers workers;
  EXPECT_THAT(error_of([&] { encode_pages(MemoryPages({page}), output, {}, workers); }),
              HasSubstr("sample 1024 at x=2, y=1"));
}

TEST(ImageFile, ADisguisedPageCostsWhatThePlainOneDoes) {
  const auto expect_like = [](const Bytes& disguised, const Bytes& plain) {
    const Trip trip(disguised, {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_LT(trip.qci.size(), 1.02 * Trip(plain, {}).qci.size());
  };
  const Page print = drawn_page(600, 400);
  const Page as_gray = map_samples(print, 255, [](int pel) { return pel ? 0 : 255; });
  expect_like(write_tiff({{as_gray}}), write_tiff({{print}}));
  expect_like(write_tiff({{.page = as_gray, .rgb = true}}), write_tiff({{print}}));

  const Page gray = drawn_page(200, 150, 255);
  Page opaque = gray;
  opaque.add_extra(map_samples(gray, 255, [](int) { return 255; }).planes[0]);
  expect_like(write_tiff({{.page = gray, .rgb = true}}), write_tiff({{gray}}));
  expect_like(write_tiff({{opaque}}), write_tiff({{gray}}));

  const Page deep = noise_page(200, 150, 1500);
  const auto scaled = [&](int max_sample, int numerator, int denominator) {
    return write_netpbm(
        map_samples(deep, max_sample, [&](int v) { return v * numerator / denominator; }));
  };
  expect_like(scaled(65535, 16, 1), scaled(4095, 1, 1));
  expect_like(scaled(4095, 7, 3), scaled(4095, 1, 1));
}

TEST(ImageFile, NoSourceGrowsByMoreThan256Bytes) {
  for (const int max_sample : {1, 255, 65535}) {
    const auto flat = [&](int value) {
      return map_samples(drawn_page(70, 50), max_sample, [&](int) { return value; });
    };
    for (const Page& page : {noise_page(90, 70, max_sample), noise_page(1, 1, max_sample),
                             noise_page(1, 300, max_sample), noise_page(300, 1, max_sample),
                             flat(0), flat(max_sample)}) {
      for (const Bytes& source : {write_netpbm(page), write_png(page), write_tiff({{page, 5}})}) {
        const Trip trip(source, {});
        EXPECT_LE(trip.qci.size(), source.size() + 256);
        EXPECT_TRUE(trip.page().planes == page.planes);
      }
    }
  }
}

TEST(ImageFile, WhatIsNoImageIsNamed) {
  EXPECT_EQ(encoding_error({}), "the file is empty");
  EXPECT_THAT(encoding_error(to_bytes("GIF89a")), HasSubstr("this is a GIF file"));
  EXPECT_THAT(encoding_error(to_bytes("Dear all,")), HasSubstr("unknown kind"));
  EXPECT_THAT(encoding_error(Trip(to_bytes("P1 1 1 0")).qci), HasSubstr("this is a .qci file"));
}

TEST(ImageFile, EveryTruncationIsRefused) {
  Page page = drawn_page(20, 12);
  page.info.resolution = {{204, 1}, {98, 1}, ResolutionUnit::inch};
  // A PNG can do without its last chunk.
  Bytes png = write_png(page);
  png.resize(png.size() - 12);
  for (Bytes source : {write_netpbm(page), png}) {
    while (source.pop_back(), source.size() >= 8) {
      ASSERT_THAT(encoding_error(source), HasSubstr("cut short")) << source.size();
    }
  }
}

TEST(ImageFile, EveryTruncationOfATiffIsRefusedOrNoticed) {
  Page page = drawn_page(20, 12);
  page.info.resolution = {{204, 1}, {98, 1}, ResolutionUnit::inch};
  for (Bytes source = write_tiff({{page, 4}, {page, 1, 4}});
       source.pop_back(), source.size() >= 8;) {
    if (const std::string error = encoding_error(source, always_coded()); error != "no error") {
      ASSERT_THAT(error, HasSubstr("cut short")) << source.size();
      continue;
    }
    const Trip trip(source);
    ASSERT_TRUE(trip.same_file() && trip.page().planes == page.planes) << source.size();
    ASSERT_THAT(trip.report.notices, testing::Contains(HasSubstr("beyond"))) << source.size();
  }
}

TEST(ImageFile, LimitsAreNamed) {
  const Page page = drawn_page(100, 100, 255);
  EncodeOptions options;
  options.limits = {.max_page_bytes = 9999, .max_pages = 2};
  for (const Bytes& source : {write_netpbm(page), write_png(page), write_tiff({{page}}),
                              to_bytes("P1 1 1 0 P1 1 1 0 P1 1 1 0"),
                              write_tiff(std::vector<TiffPage>(3, {drawn_page(8, 8)}))}) {
    EXPECT_THAT(encoding_error(source, options), HasSubstr("limit"));
  }
  options.limits.max_page_bytes = 10'000;
  EXPECT_TRUE(Trip(write_tiff({{page}}), options).same_file());
}

}  // namespace
}  // namespace qcodec::sources
