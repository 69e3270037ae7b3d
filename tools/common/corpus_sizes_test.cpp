// Whole files made from PBM or PGM, against the peers' sizes on the evaluation corpus.

#include <gtest/gtest.h>

#include <atomic>
#include <cstdio>
#include <fstream>
#include <sstream>

#include "imageio/archive/encode.h"
#include "imageio/convert/export.h"
#include "tools/common/image_folder.h"

namespace qcodec {
namespace {

const std::string kCorpus = QCODEC_SOURCE_DIR "/../shared/corpus/";

double peer_total(const std::string& set, const std::string& peer) {
  std::ifstream table(kCorpus + "peers.tsv");
  std::ptrdiff_t column = -1;
  double total = 0;
  for (std::string line; std::getline(table, line);) {
    std::istringstream stream(line);
    std::vector<std::string> cells;
    for (std::string cell; std::getline(stream, cell, '\t');) cells.push_back(cell);
    if (column < 0) column = std::ranges::find(cells, peer) - cells.begin();
    if (cells[0] == "bench/" + set) total += std::stod(cells.at(column));
  }
  return total;
}

double qcodec_total(const std::string& set, const CodingOptions& coding) {
  const std::vector<NamedRaster> images = load_images(kCorpus + "bench/" + set);
  EncodeOptions options;
  options.coding = coding;
  options.verify = !coding.best;  // That would double the longest test.
  Workers workers(0);
  std::atomic<std::uint64_t> total = 0;
  workers.for_each(images.size(), [&](std::size_t i) {
    Page page{{}, {images[i].raster}};
    page.info.shape = images[i].raster.shape();
    if (page.info.shape.bilevel()) page.info.photometric = Photometric::min_is_white;
    MemoryStore pnm;
    export_pages(MemoryPages({page}), {0, 1}, ExportFormat::pnm, pnm, workers);
    MemoryStore qci;
    encode_file(pnm, qci, options, workers);
    total += qci.size();
  });
  return static_cast<double>(total);
}

class CorpusSizes : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(kCorpus)) GTEST_SKIP() << "no corpus at " << kCorpus;
  }

  static void expect_at_most(double limit, const std::string& peer, const std::string& set,
                             const CodingOptions& coding = {}) {
    const double size = qcodec_total(set, coding);
    const double ratio = size / peer_total(set, peer);
    std::printf("%-9s %9.0f bytes, %.3f of %s\n", set.c_str(), size, ratio, peer.c_str());
    EXPECT_LE(ratio, limit) << set;
  }

  const CodingOptions best_{{}, {}, true};
};

TEST_F(CorpusSizes, DefaultBilevel) {
  expect_at_most(1.00, "jbig2", "ccitt");
  expect_at_most(1.00, "jbig2", "scans");
  expect_at_most(1.00, "jbig2", "book");
  expect_at_most(0.92, "jbig2", "halftone");
}

TEST_F(CorpusSizes, DefaultGray) {
  expect_at_most(1.00, "jxl-e9", "photo");
  expect_at_most(1.00, "jxl-e7", "graydoc");
  expect_at_most(1.00, "jxl-e9", "deep");
  expect_at_most(1.00, "jxl-e3", "graphics");
}

TEST_F(CorpusSizes, GrayOnThePapersCoders) {
  expect_at_most(0.99, "jpegls", "photo", {{}, CoderId::q6});
  expect_at_most(0.99, "jpegls", "graydoc", {{}, CoderId::q6});
  expect_at_most(1.02, "jpegls", "photo", {{}, CoderId::multialphabet});
}

TEST_F(CorpusSizes, MultirateSuitsHalftonesBestAsInThePaper) {
  const double multirate = qcodec_total("halftone", {ModelId::seven_pel, CoderId::multirate});
  EXPECT_LT(multirate, qcodec_total("halftone", {ModelId::seven_pel, CoderId::q5}));
  EXPECT_LT(multirate, qcodec_total("halftone", {ModelId::seven_pel, CoderId::q6}));
}

TEST_F(CorpusSizes, BestBilevel) {
  expect_at_most(0.92, "paq8px", "ccitt", best_);
  expect_at_most(0.93, "paq8px", "scans", best_);
  expect_at_most(0.85, "djvu", "book", best_);
  expect_at_most(1.00, "paq8px", "halftone", best_);
}

TEST_F(CorpusSizes, BestGray) {
  expect_at_most(1.03, "paq8px", "photo", best_);
  expect_at_most(0.96, "jxl-e9", "graydoc", best_);
  expect_at_most(0.96, "jxl-e9", "deep", best_);
  expect_at_most(0.90, "jxl-e9", "graphics", best_);
}

}  // namespace
}  // namespace qcodec
