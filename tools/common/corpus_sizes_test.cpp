// Whole files made from PBM or PGM, against the sizes that docs/benchmarks.md publishes.

#include <gtest/gtest.h>

#include <atomic>
#include <cstdio>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "imageio/archive/encode.h"
#include "imageio/convert/convert.h"
#include "imageio/os/file.h"
#include "tools/common/image_folder.h"

namespace qcodec {
namespace {

const std::string kBench = QCODEC_CORPUS_DIR "/bench/";

std::vector<std::string> cells_of(const std::string& row) {
  std::istringstream stream(row);
  std::vector<std::string> cells;
  for (std::string cell; std::getline(stream, cell, '|');) cells.push_back(cell);
  return cells;
}

// From the first row that starts with `codec`, in a table that has a column for `set`.
double published_size(const std::string& set, const std::string& codec) {
  std::ifstream manual(QCODEC_SOURCE_DIR "/docs/benchmarks.md");
  std::string line;
  while (std::getline(manual, line) && line != "## Size") continue;
  std::vector<std::string> heads;
  while (std::getline(manual, line) && !line.starts_with("## ")) {
    if (line.starts_with("| |")) heads = cells_of(line);
    const auto head = std::ranges::find(heads, " " + set + " ");
    if (head == heads.end() || !line.starts_with("| " + codec)) continue;
    std::string figure = cells_of(line).at(head - heads.begin());
    std::erase_if(figure, [](char c) { return c == ',' || c == '*'; });
    return std::stod(figure);
  }
  throw std::runtime_error("the manual gives no size of " + set + " for " + codec);
}

double qcodec_total(const std::string& set, const CodingOptions& coding) {
  const std::vector<NamedRaster> images = load_images(kBench + set);
  EncodeOptions options;
  options.coding = coding;
  options.verify = true;  // A size counts only if the file decodes.
  Workers workers(0);
  std::atomic<std::uint64_t> total = 0;
  workers.for_each(images.size(), [&](std::size_t i) {
    Page page{{}, {images[i].raster}};
    page.info.shape = images[i].raster.shape();
    if (page.info.shape.bilevel()) page.info.photometric = Photometric::min_is_white;
    MemoryStore pnm;
    convert(MemoryPages({page}), {0}, *find_target(".pnm"), pnm, workers);
    MemoryStore qci;
    encode_file(pnm, qci, options, workers);
    total += qci.size();
  });
  return static_cast<double>(total);
}

// Of the files whose extensions start so. Each is restored on trial.
double total_as_they_are(const Path& folder, const std::string& extension,
                         const CodingOptions& coding) {
  std::vector<Path> files = files_in(folder);
  std::erase_if(
      files, [&](const Path& file) { return !file.extension().string().starts_with(extension); });
  Workers workers(0);
  std::atomic<std::uint64_t> total = 0;
  workers.for_each(files.size(), [&](std::size_t i) {
    MemoryStore qci;
    encode_file(FileSource(files[i]), qci, {.coding = coding, .limits = {}}, workers);
    total += qci.size();
  });
  return static_cast<double>(total);
}

class CorpusSizes : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(kBench)) GTEST_SKIP() << "no corpus at " << kBench;
  }

  // Without a model or coder by name, the size is also within 1% of the published one.
  static void expect_at_most(double limit, const std::string& peer, const std::string& set,
                             const CodingOptions& coding = {}) {
    const double size = qcodec_total(set, coding);
    const double ratio = size / published_size(set, peer);
    std::printf("%-9s %9.0f bytes, %.3f of %s\n", set.c_str(), size, ratio, peer.c_str());
    EXPECT_LE(ratio, limit) << set;
    if (coding.model || coding.coder) return;
    const double published = published_size(set, coding.best ? "qcodec `--best` |" : "qcodec |");
    EXPECT_NEAR(size, published, published / 100) << set << " differs from docs/benchmarks.md";
  }

  const CodingOptions best_{{}, {}, true};
};

TEST_F(CorpusSizes, DefaultBilevel) {
  expect_at_most(0.94, "JBIG2", "ccitt");
  expect_at_most(0.95, "JBIG2", "scans");
  expect_at_most(0.94, "JBIG2", "book");
  expect_at_most(0.90, "JBIG2", "halftone");
}

TEST_F(CorpusSizes, DefaultGray) {
  expect_at_most(1.00, "JPEG XL 0.13, effort 9", "photo");
  expect_at_most(1.00, "JPEG XL 0.13, effort 7", "graydoc");
  expect_at_most(1.00, "JPEG XL 0.13, effort 9", "deep");
  expect_at_most(1.00, "JPEG XL 0.13, effort 3", "graphics");
}

TEST_F(CorpusSizes, ColourAsPng) {
  Workers workers(0);
  for (const auto& [best, limit] : {std::pair{false, 0.625}, {true, 0.54}}) {
    EncodeOptions options;
    options.coding.best = best;
    double size = 0;
    for (const Path& path : files_in(kBench + "colour")) {
      MemoryStore qci;
      encode_file(FileSource(path), qci, options, workers);
      size += static_cast<double>(qci.size());
    }
    EXPECT_LE(size / published_size("colour", "PNG"), limit);
    const double published = published_size("colour", best ? "qcodec `--best` |" : "qcodec |");
    EXPECT_NEAR(size, published, published / 100) << "colour differs from docs/benchmarks.md";
  }
}

TEST_F(CorpusSizes, DefaultJpeg) {
  const double size = total_as_they_are(kBench + "jpeg", ".jpg", {});
  EXPECT_LE(size / published_size("jpeg", "JPEG"), 0.53);
  EXPECT_NEAR(size, published_size("jpeg", "qcodec |"), size / 100);

  const double others = total_as_they_are(kBench + "../formats/jpeg", ".jp", {});
  EXPECT_LE(others / published_size("formats", "JPEG"), 0.78);
  EXPECT_NEAR(others, published_size("formats", "qcodec |"), others / 100);
}

TEST_F(CorpusSizes, BestJpeg) {
  const double size = total_as_they_are(kBench + "jpeg", ".jpg", best_);
  EXPECT_LE(size / published_size("jpeg", "JPEG"), 0.45);
  EXPECT_NEAR(size, published_size("jpeg", "qcodec `--best` |"), size / 100);
}

TEST_F(CorpusSizes, GrayOnThePapersCoders) {
  expect_at_most(0.99, "JPEG-LS", "photo", {{}, CoderId::q6});
  expect_at_most(0.99, "JPEG-LS", "graydoc", {{}, CoderId::q6});
  expect_at_most(1.02, "JPEG-LS", "photo", {{}, CoderId::multialphabet});
}

TEST_F(CorpusSizes, MultirateSuitsHalftonesBestAsInThePaper) {
  const double multirate = qcodec_total("halftone", {ModelId::seven_pel, CoderId::multirate});
  EXPECT_LT(multirate, qcodec_total("halftone", {ModelId::seven_pel, CoderId::q5}));
  EXPECT_LT(multirate, qcodec_total("halftone", {ModelId::seven_pel, CoderId::q6}));
}

TEST_F(CorpusSizes, BestBilevel) {
  expect_at_most(0.92, "`paq8px -8`", "ccitt", best_);
  expect_at_most(0.93, "`paq8px -8`", "scans", best_);
  expect_at_most(0.85, "DjVu", "book", best_);
  expect_at_most(0.90, "`paq8px -8`", "halftone", best_);
}

TEST_F(CorpusSizes, BestGray) {
  expect_at_most(1.03, "`paq8px -8`", "photo", best_);
  expect_at_most(0.96, "JPEG XL 0.13, effort 9", "graydoc", best_);
  expect_at_most(0.96, "JPEG XL 0.13, effort 9", "deep", best_);
  expect_at_most(0.90, "JPEG XL 0.13, effort 9", "graphics", best_);
}

}  // namespace
}  // namespace qcodec
