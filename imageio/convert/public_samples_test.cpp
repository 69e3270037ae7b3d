// Public files return exactly, and convert to the pictures that others show.

#include <gtest/gtest.h>
#include <tiff.h>

#include <cstdlib>

#include "imageio/base/shades.h"
#include "imageio/os/file.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

// The pels of a PNM file's pages in 8 bits: for each page its gray, or its red, green and blue.
Bytes light_of(const Bytes& pnm) {
  const MemorySource file(pnm);
  const auto pages = open_image(file);
  Workers workers;
  Bytes light;
  for (std::size_t number = 0; number < pages->page_count(); ++number) {
    Page page = pages->page(number, workers);
    make_min_is_black(page);
    spread(page, 8);
    for (const Raster& plane : page.planes) append(light, plane.view().data());
  }
  return light;
}

// Programs round 16 bits, and alpha, in different ways.
void expect_same_picture(const Bytes& ours, const Bytes& theirs) {
  const auto is_near = [](int a, int b) { return std::abs(a - b) <= 1; };
  EXPECT_TRUE(std::ranges::equal(light_of(ours), light_of(theirs), is_near));
}

Bytes contents_of(const Path& path) {
  const FileSource file(path);
  return file.read(0, file.size());
}

class CorpusSamples : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(corpus_)) GTEST_SKIP() << "the corpus is not there";
  }

  const Path corpus_ = QCODEC_CORPUS_DIR;
};

TEST_F(CorpusSamples, TiffsConvertToLibtiffsPicture) {
  int compared = 0;
  for (const auto& entry : std::filesystem::directory_iterator(corpus_ / "formats/tiff")) {
    SCOPED_TRACE(entry.path().filename().string());
    const Trip trip(contents_of(entry.path()), {.coding = {}, .limits = {}, .verify = false});
    if (tiff_tag(trip.source, TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_INT) continue;

    // libtiff 4.5 skews the edge tiles of 16-bit gray, so it is shown the same image in strips.
    std::string twin = entry.path();
    if (twin.ends_with("-tile-16.tif")) twin.replace(twin.rfind("tile"), 4, "strip");
    const Bytes shown = contents_of(twin);
    for (std::size_t number = 0; number < trip.report.pages; ++number) {
      const Bytes theirs = show_tiff(shown, static_cast<int>(number));
      if (theirs.empty()) continue;
      expect_same_picture(trip.convert(".pnm", {number}), theirs);
      ++compared;
    }
  }
  EXPECT_GE(compared, 100);
}

}  // namespace
}  // namespace qcodec::sources
