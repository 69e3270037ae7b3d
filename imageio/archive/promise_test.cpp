// Which promise a file gets, and which version of the format.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <tiff.h>

#include "imageio/archive/qci_pages.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using namespace std::string_view_literals;
using testing::Contains;
using testing::HasSubstr;

constexpr std::size_t kVersionByte = 4;

EncodeOptions with(bool EncodeOptions::*setting, EncodeOptions options = {}) {
  options.*setting = true;
  return options;
}

Bytes unfit_tiff() {
  return write_raw_tiff({raw_page(300, 200, 32, 1, {Bytes(std::size_t{4} * 300 * 200)})});
}

TEST(Promise, PelsOnlyKeepsThePagesAndSaysSo) {
  Page page = drawn_page(200, 150, 31);
  page.info.orientation = 6;
  page.info.resolution = {{300, 1}, {300, 1}, ResolutionUnit::inch};
  const Trip trip(join({write_tiff({{page, COMPRESSION_ZSTD}}), to_bytes("a secret")}),
                  with(&EncodeOptions::pels_only));
  const MemorySource file(trip.qci);
  const Reader reader(file);
  EXPECT_EQ(describe(reader).source.promise, Promise::same_pels);
  EXPECT_EQ(reader.rest().size(), 0U);
  EXPECT_LT(trip.qci.size(), trip.source.size());
  EXPECT_TRUE(read_tiff(trip.restored)[0] == page);
  EXPECT_EQ(trip.qci[kVersionByte], 2);
}

TEST(Promise, PelsOnlyRefusesWhatNoModelHolds) {
  const EncodeOptions options = with(&EncodeOptions::pels_only);
  EXPECT_THAT(encoding_error(unfit_tiff(), options), HasSubstr("32-bit"));
  EXPECT_THAT(encoding_error(unfit_tiff(), with(&EncodeOptions::exact, options)),
              HasSubstr("cannot be combined"));
  EXPECT_TRUE(Trip(unfit_tiff(), with(&EncodeOptions::all, options)).same_file());
}

TEST(Promise, AllTakesAnyFileAndSaysWhy) {
  for (const Bytes& source : {Bytes(), to_bytes("<xml/>"), to_bytes("P5 9 9 255 short"),
                              Trip(to_bytes("P1 1 1 0")).qci}) {
    const Trip trip(source, with(&EncodeOptions::all));
    EXPECT_TRUE(trip.same_file());
    EXPECT_THAT(trip.report.notices, Contains(HasSubstr("as bytes (")));
    EXPECT_LE(trip.qci.size(), source.size() + 256);
  }
  EXPECT_TRUE(Trip(write_netpbm(drawn_page(200, 100)), with(&EncodeOptions::all)).all_coded());
}

TEST(Promise, OnlyWhatIsNewRaisesTheVersion) {
  EXPECT_EQ(Trip(write_tiff({{drawn_page(90, 70, 255), COMPRESSION_LZW}}), {}).qci[kVersionByte],
            1);

  const Trip bulk(unfit_tiff(), {});
  EXPECT_TRUE(bulk.same_file());
  EXPECT_EQ(bulk.qci[kVersionByte], 2);
  Bytes qci = bulk.qci;
  qci[kVersionByte] = 1;
  EXPECT_THAT(error_of([&] { Reader{MemorySource(qci)}; }), HasSubstr("version is damaged"));
}

TEST(Promise, AFormatOfTheTradeIsNamed) {
  const std::string row = "000000000001 010011011 00110101";
  const std::pair<Bytes, const char*> files[] = {
      {to_bytes("AT&TFORM\0\0\0\4DJVU"sv), "DjVu"},
      {to_bytes("srcdocid: NONE"), "CALS"},
      {to_bytes("\x97JB2\r\n\x1A\n"), "JBIG2 file"},
      {{0, 0, 1, 0, 0, 0, 6, 0xC0, 0, 0, 9, 0x48, 0, 0, 0, 128, 8, 0, 3, 0x1C}, "JBIG file"},
      {from_bits(row + row + row + row + row), "raw G3"},
      {{0, 0, 1, 0, 1, 0, 16, 16, 0, 0, 1, 0, 32, 0, 0x68, 4, 0, 0, 22, 0}, "unknown kind"}};
  for (const auto& [file, name] : files) EXPECT_THAT(encoding_error(file), HasSubstr(name));
}

}  // namespace
}  // namespace qcodec::sources
