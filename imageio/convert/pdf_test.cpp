// The judges are other people's readers: qpdf, Poppler and MuPDF.

#include "imageio/convert/convert.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <string>

#include "imageio/pdf/layout.h"
#include "imageio/test_sources.h"

namespace qcodec {
namespace {

using sources::page_run;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Resolution dpi(std::uint32_t x, std::uint32_t y) { return {{x, 1}, {y, 1}, ResolutionUnit::inch}; }

Raster noise(const RasterShape& shape, unsigned seed) {
  std::mt19937 random(seed);
  Raster raster(shape);
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      raster.span().set_sample(x, y, static_cast<int>(random() % (shape.max_sample + 1)));
    }
  }
  return raster;
}

Page noise_page(const RasterShape& shape, Photometric photometric = Photometric::min_is_black) {
  Page page;
  page.info.shape = shape;
  page.info.photometric = photometric;
  page.info.resolution = dpi(9, 9);
  page.planes.push_back(noise(shape, 1));
  return page;
}

Page palette_page(int max_sample, std::vector<PaletteEntry> palette) {
  Page page = noise_page({5, 3, max_sample}, Photometric::palette);
  page.info.palette = std::move(palette);
  return page;
}

// Black boxes on white, and a few specks: runs of both colours, which touch every border.
Page box_page(int width, int height) {
  Page page = noise_page({width, height, 1}, Photometric::min_is_white);
  page.info.resolution = dpi(72, 72);
  std::mt19937 random(width);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const bool in_box = (x / 90 + y / 7) % 3 == 0;
      page.planes[0].span().set_sample(x, y, in_box != (random() % 200 == 0));
    }
  }
  return page;
}

// One colour of a pel on white paper, from 0 to 255.
double shown(const Page& page, int x, int y, int colour) {
  const PageInfo& info = page.info;
  const int sample = page.planes[0].view().sample(x, y);
  const double max = info.shape.max_sample;
  double value = info.photometric == Photometric::min_is_white ? 1 - sample / max : sample / max;
  if (info.photometric == Photometric::palette) {
    value = sample < std::ssize(info.palette) ? info.palette[sample][colour] / 65535.0 : 0;
  }
  const double alpha = page.planes.size() > 1 ? page.planes[1].view().sample(x, y) / max : 1;
  return 255 * (alpha * value + 1 - alpha);
}

struct Written {
  Bytes pdf;
  std::vector<std::string> notices;
};

Written write(const std::vector<Page>& pages, const PageList& numbers, unsigned threads = 1) {
  MemoryStore store;
  Workers workers(threads);
  auto notices = convert(MemoryPages(pages), numbers, *find_target(".pdf"), store, workers);
  return {store.take(), std::move(notices)};
}

class PdfReaders : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::create_directories(folder_);
    if (!run("command -v qpdf && command -v pdftoppm && command -v mutool")) {
      GTEST_SKIP() << "needs qpdf, poppler-utils and mupdf-tools";
    }
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  bool run(const std::string& command) const {
    return std::system(("cd '" + folder_.string() + "' && (" + command + ") >log 2>&1").c_str()) ==
           0;
  }

  std::string read(const std::string& name) const {
    std::ifstream file(folder_ / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  void save_and_check(const std::vector<Page>& pages) const {
    const Bytes pdf = write(pages, page_run(0, pages.size())).pdf;
    std::ofstream(folder_ / "in.pdf", std::ios::binary) << std::string(pdf.begin(), pdf.end());
    ASSERT_TRUE(run("qpdf --check in.pdf")) << read("log");
  }

  // Has both viewers draw up to nine pages of 9 dpi, where a pel is 8 dots wide.
  void expect_drawn_correctly(const std::vector<Page>& pages) const {
    save_and_check(pages);
    ASSERT_TRUE(run("pdftoppm -r 72 in.pdf poppler && mutool draw -r 72 -o mupdf-%d.ppm in.pdf"));
    for (const std::string viewer : {"poppler-", "mupdf-"}) {
      for (std::size_t i = 0; i < pages.size(); ++i) {
        const std::string name = viewer + std::to_string(i + 1) + ".ppm";
        SCOPED_TRACE(name);
        expect_picture_of(pages[i], read(name));
      }
    }
  }

 private:
  // TIFF defines an orientation by the sides on which row 0 and column 0 are shown.
  static void expect_picture_of(const Page& page, const std::string& ppm) {
    const int orientation = page.info.orientation;
    const int width = page.info.shape.width;
    const int height = page.info.shape.height;
    const bool columns_reversed = orientation % 4 >= 2 ? orientation != 6 : orientation == 8;
    const bool rows_reversed = orientation == 3 || orientation == 4 || orientation / 2 == 3;
    const bool turned = orientation >= 5;
    const int dots_across = 8 * (turned ? height : width);
    const std::string header = "P6\n" + std::to_string(dots_across) + ' ' +
                               std::to_string(8 * (turned ? width : height)) + "\n255\n";
    ASSERT_EQ(ppm.substr(0, header.size()), header);
    for (int i = 0; i < 3 * width * height; ++i) {
      const int x = i / 3 % width;
      const int y = i / 3 / width;
      int across = 8 * (columns_reversed ? width - 1 - x : x) + 4;
      int down = 8 * (rows_reversed ? height - 1 - y : y) + 4;
      if (turned) std::swap(across, down);
      const std::uint8_t dot = ppm.at(header.size() + 3 * (down * dots_across + across) + i % 3);
      ASSERT_NEAR(dot, shown(page, x, y, i % 3), 2) << x << ", " << y;
    }
  }

  std::filesystem::path folder_ = testing::TempDir() + "qcodec-pdf-" + std::to_string(getpid());
};

TEST_F(PdfReaders, GiveBackEveryBilevelPel) {
  std::vector<Page> pages = {box_page(1, 1),    box_page(1, 40),  box_page(3, 9),
                             box_page(64, 30),  box_page(65, 30), box_page(700, 200),
                             box_page(1728, 50)};
  pages.push_back(box_page(301, 300));
  pages.back().planes[0] = noise(pages.back().info.shape, 2);
  save_and_check(pages);
  ASSERT_TRUE(run("pdfimages in.pdf poppler && mutool draw -r 72 -o mupdf-%d.pbm in.pdf"));
  for (std::size_t i = 0; i < pages.size(); ++i) {
    const RasterView plane = pages[i].planes[0].view();
    const std::string pbm = "P4\n" + std::to_string(plane.width) + ' ' +
                            std::to_string(plane.height) + '\n' +
                            std::string(plane.data().begin(), plane.data().end());
    EXPECT_TRUE(read("poppler-00" + std::to_string(i) + ".pbm") == pbm) << i;
    if (plane.width < 3) continue;  // Its page has a margin.
    EXPECT_TRUE(read("mupdf-" + std::to_string(i + 1) + ".pbm") == pbm) << i;
  }
}

TEST_F(PdfReaders, GiveBackEveryDeepSample) {
  for (const int max_sample : {1000, 4095, 65535}) {
    const Page page = noise_page({31, 17, max_sample});
    save_and_check({page});
    ASSERT_TRUE(run("qpdf --show-object=2 --filtered-stream-data in.pdf > samples"));
    const std::string bytes = read("samples");
    ASSERT_EQ(bytes.size(), 2U * 31 * 17);
    for (int i = 0; i < 31 * 17; ++i) {
      const std::int64_t spread = (bytes[2 * i] & 0xFF) << 8 | (bytes[2 * i + 1] & 0xFF);
      ASSERT_EQ((spread * max_sample + 32767) / 65535,
                page.planes[0].view().sample(i % 31, i / 31));
    }
  }
}

TEST_F(PdfReaders, DrawEveryOrientation) {
  std::vector<Page> pages(8, noise_page({5, 3, 255}));
  for (int i = 0; i < 8; ++i) pages[i].info.orientation = i + 1;
  expect_drawn_correctly(pages);
}

TEST_F(PdfReaders, DrawEveryDepthInBothPolarities) {
  for (const Photometric photometric : {Photometric::min_is_white, Photometric::min_is_black}) {
    std::vector<Page> pages;
    for (const int max_sample : {1, 2, 3, 15, 100, 255, 256, 4095, 65535}) {
      pages.push_back(noise_page({5, 3, max_sample}, photometric));
    }
    expect_drawn_correctly(pages);
  }
}

TEST_F(PdfReaders, DrawPalettesAndAlpha) {
  const PaletteEntry white = {0xFFFF, 0xFFFF, 0xFFFF};
  const PaletteEntry blue = {0x1111, 0x2222, 0xCCCC};
  const PaletteEntry fine = {0x1234, 0x5678, 0x9ABC};
  std::vector<Page> pages = {palette_page(1, {white, {}}),   palette_page(1, {{}, white}),
                             palette_page(1, {white, blue}), palette_page(1, {fine, white}),
                             palette_page(3, {white, blue}), palette_page(3, {fine, blue, white})};
  for (const int max_sample : {1, 255, 65535}) {
    pages.push_back(noise_page({5, 3, max_sample}, Photometric::min_is_white));
    pages.back().add_extra(noise(pages.back().info.shape, 2));
  }
  expect_drawn_correctly(pages);
}

std::array<double, 3> size_of(int width, int height, std::optional<Resolution> resolution,
                              int orientation = 1) {
  PageInfo info;
  info.shape = {width, height, 1};
  info.resolution = resolution;
  info.orientation = orientation;
  const PdfLayout layout = lay_out_pdf_page(info);
  return {layout.width, layout.height, layout.user_unit};
}

auto is_size(double width, double height, double user_unit = 1) {
  return ElementsAre(testing::DoubleNear(width, 1e-6), testing::DoubleNear(height, 1e-6),
                     user_unit);
}

TEST(PdfLayout, GivesPagesTheirTrueSize) {
  EXPECT_THAT(size_of(2550, 3300, dpi(300, 300)), is_size(612, 792));
  EXPECT_THAT(size_of(1734, 1078, dpi(204, 98)), is_size(612, 792));
  EXPECT_THAT(size_of(1734, 1078, dpi(204, 98), 6), is_size(792, 612));
  EXPECT_THAT(size_of(254, 127, {{{200, 2}, {50, 1}, ResolutionUnit::centimetre}}),
              is_size(72, 72));
  EXPECT_THAT(size_of(254, 254, {{{10000, 1}, {5000, 1}, ResolutionUnit::metre}}),
              is_size(72, 144));
  EXPECT_THAT(size_of(30000, 600, dpi(100, 100)), is_size(10800, 216, 2));
}

TEST(PdfLayout, GivesAPageAtLeastThreeUnitsASide) {
  EXPECT_THAT(size_of(1, 1, std::nullopt), is_size(3, 3));
  EXPECT_THAT(size_of(60000, 1, dpi(100, 100)), is_size(14400, 3, 3));
  PageInfo info;
  info.shape = {600, 4};
  info.resolution = dpi(288, 288);
  EXPECT_THAT(lay_out_pdf_page(info).matrix,
              testing::Pointwise(testing::DoubleEq(), {150, 0, 0, 1, 0, 2}));
}

TEST(PdfLayout, MakesAPelAPointWithoutAUsableResolution) {
  EXPECT_THAT(size_of(30, 20, std::nullopt), is_size(30, 20));
  EXPECT_THAT(size_of(30, 20, dpi(0, 300)), is_size(30, 20));
  EXPECT_THAT(size_of(30, 20, dpi(4000000000, 300)), is_size(30, 20));
  EXPECT_THAT(size_of(30, 20, {{{2, 1}, {1, 1}, ResolutionUnit::none}}), is_size(30, 40));
}

TEST(PdfWriter, WritesTheSameBytesOnAnyThreadsAndForAnyWayOfChoosingPages) {
  std::vector<Page> pages;
  for (int i = 1; i <= 30; ++i) pages.push_back(box_page(10 * i, 20));
  EXPECT_EQ(write(pages, page_run(0, 30)).pdf, write(pages, page_run(0, 30), 4).pdf);
  EXPECT_EQ(write(pages, page_run(28, 2)).pdf, write({pages[28], pages[29]}, page_run(0, 2)).pdf);
}

TEST(PdfWriter, SaysOnceWhatItAssumed) {
  std::vector<Page> pages(4, noise_page({2, 2, 255}));
  EXPECT_THAT(write(pages, page_run(0, 4)).notices, ElementsAre());
  pages[2] = noise_page({2, 2, 4095});
  pages[1].info.resolution = pages[3].info.resolution = std::nullopt;
  EXPECT_THAT(
      write(pages, page_run(1, 3)).notices,
      ElementsAre(
          "page 2 and 1 more: a PDF's page has at least 3 points a side, so it gets a margin",
          "page 2 and 1 more: no usable resolution, so 72 dpi is assumed",
          "page 3: samples of 0 to 4095 are spread reversibly over 16 bits"));
}

TEST(PdfWriter, RefusesSignedSamplesAndMissingPages) {
  std::vector<Page> pages(2, noise_page({2, 2, 65535}));
  pages[1].info.is_signed = true;
  const auto write_both = [&] { write(pages, page_run(0, 2)); };
  EXPECT_THAT(write_both, ThrowsMessage<Error>(HasSubstr(
                              "page 2 has signed samples, which PDF cannot hold; TIFF can")));
  EXPECT_THROW(write(pages, page_run(0, 0)), Error);
  EXPECT_THROW(write(pages, page_run(1, 2)), Error);
}

}  // namespace
}  // namespace qcodec
