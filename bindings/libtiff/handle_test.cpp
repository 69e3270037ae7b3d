#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <qcodec/tiff.h>
#include <unistd.h>

#include <filesystem>
#include <memory>
#include <qcodec/qcodec.hpp>

namespace qcodec {
namespace {

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF*)>;

const std::string kSamples = QCODEC_SOURCE_DIR "/testdata/";
std::string latest_complaint;

Tiff open(const std::string& name, const char* mode = "r") {
  return {qcodec_tiff_open(name.c_str(), mode), TIFFClose};
}

std::vector<std::uint8_t> rows_of(TIFF* tiff) {
  std::uint32_t height = 0;
  TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
  const std::size_t size = TIFFScanlineSize(tiff);
  std::vector<std::uint8_t> rows(size * height);
  for (std::uint32_t y = 0; y < height; ++y)
    EXPECT_EQ(TIFFReadScanline(tiff, &rows[y * size], y), 1);
  return rows;
}

class TiffHandle : public testing::Test {
 protected:
  TiffHandle() {
    TIFFSetErrorHandler([](const char* /*module*/, const char* format, va_list arguments) {
      char text[512];
      std::vsnprintf(text, sizeof text, format, arguments);
      latest_complaint = text;
    });
  }
  ~TiffHandle() override { std::filesystem::remove(qci_); }

  const std::string qci_ = testing::TempDir() + "handle-" + std::to_string(getpid()) + ".qci";
};

TEST_F(TiffHandle, ShowsATiffSourceAsItWas) {
  encode_file(kSamples + "page.tif", qci_);
  const Tiff source = open(kSamples + "page.tif");
  const Tiff qci = open(qci_);
  ASSERT_TRUE(source && qci);
  EXPECT_EQ(rows_of(qci.get()), rows_of(source.get()));
  EXPECT_EQ(TIFFCurrentDirOffset(qci.get()), TIFFCurrentDirOffset(source.get()));
}

TEST_F(TiffHandle, ShowsThePagesOfAnyOtherSource) {
  const std::vector<std::uint8_t> pels = {1, 2, 3, 4, 5, 6};
  const std::string pgm = "P5 3 2 255 \1\2\3\4\5\6P5 1 1 255 \7";
  const auto qci = encode_source(pgm.data(), pgm.size());
  qcodec_document* document = nullptr;
  ASSERT_EQ(qcodec_document_open(qci.data(), qci.size(), nullptr, &document), QCODEC_OK);
  EXPECT_EQ(qcodec_tiff_open_document(document, "two pages", "r+"), nullptr);
  const Tiff tiff(qcodec_tiff_open_document(document, "two pages", "r"), TIFFClose);
  qcodec_document_destroy(document);
  ASSERT_TRUE(tiff);
  EXPECT_EQ(rows_of(tiff.get()), pels);
  ASSERT_TRUE(TIFFReadDirectory(tiff.get()));
  EXPECT_THAT(rows_of(tiff.get()), testing::ElementsAre(7));
}

TEST_F(TiffHandle, ReportsDamageThroughLibtiff) {
  encode_file(kSamples + "page.tif", qci_);
  std::filesystem::resize_file(qci_, 1000);
  EXPECT_FALSE(open(qci_));
  EXPECT_THAT(latest_complaint, testing::HasSubstr("cut short"));
}

}  // namespace
}  // namespace qcodec
