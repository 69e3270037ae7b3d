// JPEG within TIFF and PDF, and as a page to be converted.

#include <gmock/gmock.h>
#include <zlib.h>

#include "imageio/archive/qci_pages.h"
#include "imageio/base/printable.h"
#include "imageio/jpeg/test_jpegs.h"
#include "imageio/pdf/test_documents.h"
#include "imageio/restore/restore.h"

namespace qcodec::sources {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr int kJpegCompression = 7;

Description description_of(const Trip& trip) { return describe(Reader(MemorySource(trip.qci))); }

// The only image of a PDF that we wrote.
Bytes jpeg_in(const Bytes& pdf) {
  const std::string text = to_text(pdf);
  const std::size_t filter = text.find("/DCTDecode");
  if (filter == std::string::npos) return {};
  const std::size_t start = text.find("stream\n", filter) + 7;
  return to_bytes(text.substr(start, text.find("\nendstream", start) - start));
}

std::string deflated(const Bytes& bytes) {
  Bytes code(compressBound(bytes.size()));
  uLongf size = code.size();
  compress(code.data(), &size, bytes.data(), bytes.size());
  return to_text(ByteView(code).first(size));
}

Bytes pdf_of(const std::vector<std::string>& streams, const std::string& filters = "/DCTDecode") {
  Document document;
  for (const std::string& stream : streams) {
    document.add_page({document.add_image(
        {203, 150, 255}, "/ColorSpace /DeviceGray /Filter [" + filters + "]", stream)});
  }
  return document.finish();
}

std::size_t size_of_qci(Bytes source) { return Trip(std::move(source), {}).qci.size(); }

std::string limit_error(const Bytes& source, const Limits& limits) {
  EncodeOptions options;
  options.limits = limits;
  return encoding_error(source, options);
}

TEST(JpegInTiff, StripsAndTilesAreOneStreamAndConvertAsLibtiffShowsThem) {
  const Page gray = drawn_page(200, 150, 255);
  for (const TiffPage& page :
       {TiffPage{gray, kJpegCompression}, TiffPage{gray, kJpegCompression, 16},
        TiffPage{gray, kJpegCompression, 0, 64},
        TiffPage{
            .page = gray, .compression = kJpegCompression, .rows_per_strip = 32, .rgb = true}}) {
    const Trip trip(write_tiff({page}), {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_TRUE(trip.all_coded());
    EXPECT_THAT(trip.report.notices, IsEmpty());
    EXPECT_EQ(description_of(trip).jpeg_pages.at(0).images, 1U);
    EXPECT_EQ(trip.convert(".ppm"), show_tiff(trip.source));
    EXPECT_EQ(show_jpeg(jpeg_in(trip.convert(".pdf"))), trip.convert(page.rgb ? ".ppm" : ".pgm"));
  }
}

TEST(JpegInTiff, ManyStripsCostLittleMoreThanOne) {
  const Page gray = drawn_page(200, 800, 255);
  EXPECT_LE(size_of_qci(write_tiff({{gray, kJpegCompression, 8}})),
            size_of_qci(write_tiff({{gray, kJpegCompression}})) + 100 * 12);
}

TEST(JpegInTiff, StripsMayHaveTablesOfTheirOwnAndLieAmongOtherPages) {
  RawPage page = raw_page(203, 96, 8, kJpegCompression,
                          {write_jpeg({.height = 48, .optimised = true}),
                           write_jpeg({.height = 48, .progressive = true, .seed = 2})});
  page.tags[262] = {1};
  page.tags[278] = {48};
  const Trip trip(write_raw_tiff({page, raw_page(8, 64, 8, 1, {Bytes(512, 9)}), page}), {});
  EXPECT_TRUE(trip.same_file());
  EXPECT_TRUE(trip.all_coded());
  EXPECT_EQ(trip.convert(".ppm", {2}), show_tiff(trip.source, 2));
}

TEST(JpegInTiff, ThreadsShareThePagesAndChangeNoByte) {
  std::vector<TiffPage> pages;
  for (unsigned seed = 1; seed <= 4; ++seed)
    pages.push_back({drawn_page(96, 96, 255, seed), kJpegCompression});
  const Trip trip(write_tiff(pages), {}, 3);
  EXPECT_TRUE(trip.same_file());
  EXPECT_TRUE(trip.all_coded());
  EXPECT_EQ(trip.qci, Trip(trip.source, {}).qci);
}

// The file holds one JPEG, whose restart intervals are the strips.
TEST(JpegInTiff, TheOldStyleIsFoundByItsHeaderOrByItsTags) {
  const Bytes jpeg = write_jpeg({.height = 64, .restart_interval = 26 * 4});
  const auto at = [&](int marker) {
    return static_cast<std::uint32_t>(8 + find_marker(jpeg, marker));
  };
  const std::uint32_t code = at(0xDA) + 10;
  const std::uint32_t second = at(0xD0) + 2;
  RawPage page = raw_page(203, 64, 8, 6, {jpeg});
  page.tags[262] = {1};
  page.tags[273] = {code, second};
  page.tags[278] = {32};
  page.tags[279] = {at(0xD0) - code, at(0xD9) - second};
  RawPage by_header = page;
  by_header.tags[513] = {8};
  by_header.tags[514] = {code - 8};
  RawPage by_tags = page;
  by_tags.tags[519] = {at(0xDB) + 5};
  by_tags.tags[520] = {at(0xC4) + 5};
  by_tags.tags[521] = {at(0xC4) + 33 + 5};
  RawPage whole = raw_page(203, 64, 8, 6, {jpeg});
  whole.tags[262] = {1};
  whole.tags[273] = whole.tags[279] = {};
  whole.tags[513] = {8};
  for (const RawPage& variant : {by_header, by_tags, whole}) {
    const Trip trip(write_raw_tiff({variant}), {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_THAT(trip.report.notices, IsEmpty());
    EXPECT_EQ(description_of(trip).jpeg_pages.size(), 1U);
    EXPECT_EQ(show_jpeg(jpeg_in(trip.convert(".pdf"))), show_jpeg(jpeg));
  }
}

TEST(JpegInPdf, ItIsCodedBeneathFiltersToo) {
  const Bytes jpeg = write_jpeg();
  const std::size_t plain = size_of_qci(pdf_of({to_text(jpeg)}));
  for (const Bytes& source : {pdf_of({to_text(jpeg)}), pdf_of({deflated(jpeg)}, "/Fl /DCT"),
                              pdf_of({to_hex(jpeg) + ">"}, "/ASCIIHexDecode /DCTDecode")}) {
    const Trip trip(source, {});
    EXPECT_TRUE(trip.same_file());
    EXPECT_THAT(trip.report.notices, IsEmpty());
    EXPECT_EQ(description_of(trip).other_jpeg.images, 1U);
    EXPECT_LE(trip.qci.size(), plain + 100);
  }
}

TEST(JpegInPdf, RepeatedHeadersAndRepeatedImagesCostAlmostNothing) {
  const Bytes profile = jpeg_segment(0xE2, write_netpbm(noise_page(50, 40, 255)));
  std::vector<std::string> plain;
  std::vector<std::string> with_profile;
  for (unsigned seed = 1; seed <= 8; ++seed) {
    const Bytes jpeg = write_jpeg({.seed = seed});
    plain.push_back(to_text(jpeg));
    with_profile.push_back(to_text(with_inserted(jpeg, 2, profile)));
  }
  // It is there twice, against damage.
  EXPECT_LE(size_of_qci(pdf_of(with_profile)),
            size_of_qci(pdf_of(plain)) + 2 * profile.size() + 200);

  const Trip repeated(pdf_of(std::vector(8, plain[0])), {});
  EXPECT_TRUE(repeated.same_file());
  EXPECT_LE(description_of(repeated).other_jpeg.coded_bytes,
            description_of(Trip(pdf_of({plain[0]}), {})).other_jpeg.coded_bytes + 7 * 3);
}

TEST(JpegInPdf, WhatCannotBeCodedIsCounted) {
  const Trip trip(pdf_of({to_text(write_jpeg({.arithmetic = true})), to_text(write_jpeg()),
                          to_text(write_jpeg({.arithmetic = true, .seed = 2}))}),
                  {});
  EXPECT_TRUE(trip.same_file());
  EXPECT_THAT(trip.report.notices,
              ElementsAre("2 JPEG images are carried as bytes (arithmetic JPEG)"));
}

TEST(JpegLimits, TheyAreCheckedFromTheHeaderBothWays) {
  constexpr std::uint64_t kPels = 203 * 150;
  const Bytes jpeg = write_jpeg();
  const Bytes pdf = pdf_of({to_text(jpeg)});
  EXPECT_EQ(limit_error(jpeg, {.max_page_bytes = kPels, .max_pels = kPels}), "no error");
  EXPECT_THAT(limit_error(jpeg, {.max_page_bytes = kPels - 1}), HasSubstr("`max_memory`"));
  for (const Bytes& source : {jpeg, pdf}) {
    EXPECT_THAT(limit_error(source, {.max_pels = kPels - 1}),
                testing::StartsWith("the file has more"));
    const Trip trip(source, {});
    const auto verifying_error = [&](const Limits& limits) {
      Workers workers;
      return error_of([&] { verify(Reader(MemorySource(trip.qci), {.limits = limits}), workers); });
    };
    EXPECT_EQ(verifying_error({.max_page_bytes = kPels, .max_pels = kPels}), "no error");
    EXPECT_THAT(verifying_error({.max_pels = kPels - 1}), HasSubstr("`max_pels`"));
    EXPECT_THAT(verifying_error({.max_page_bytes = kPels - 1}), HasSubstr("`max_memory`"));
  }
}

TEST(JpegPage, ItConvertsAsLibjpegShowsItAndGoesIntoPdfAsItIs) {
  for (const int components : {1, 3}) {
    const Trip trip(write_jpeg({.components = components, .progressive = true}), {});
    EXPECT_EQ(trip.convert(".pnm"), show_jpeg(trip.source));
    EXPECT_EQ(jpeg_in(trip.convert(".pdf")), trip.source);
  }
  const Trip arithmetic(write_jpeg({.arithmetic = true}), {});
  EXPECT_EQ(arithmetic.convert(".pnm"), show_jpeg(arithmetic.source));
  EXPECT_THAT(jpeg_in(arithmetic.convert(".pdf")), IsEmpty());
}

TEST(JpegPage, OrientationAndResolutionAreKept) {
  const Bytes exif = {'E',  'x', 'i', 'f', 0, 0, 'I', 'I', 42, 0, 8, 0, 0, 0, 1, 0,
                      0x12, 1,   3,   0,   1, 0, 0,   0,   6,  0, 0, 0, 0, 0, 0, 0};
  const Trip trip(with_inserted(write_jpeg({.dpi = 150}), 2, jpeg_segment(0xE1, exif)), {});
  const Bytes tiff = trip.convert(".tif");
  const PageInfo info = open_image(MemorySource(tiff))->info(0);
  EXPECT_EQ(info.orientation, 6);
  EXPECT_EQ(info.resolution, (Resolution{{150}, {150}, ResolutionUnit::inch}));
  EXPECT_THAT(to_text(trip.convert(".pdf")), HasSubstr("/MediaBox [0 0 72 97.44]"));
}

TEST(JpegPage, OneThatIsCutShortSaysSo) {
  Bytes source = write_jpeg();
  source.resize(source.size() / 2);
  const Trip trip(source, {});
  EXPECT_THAT(trip.conversion_notices(".png"), Contains(HasSubstr("Premature end")));
  EXPECT_THAT(trip.conversion_notices(".pdf"), Contains(HasSubstr("cut short")));
}

}  // namespace
}  // namespace qcodec::sources
