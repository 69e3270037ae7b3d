// What returning PNG and Deflate TIFF byte for byte costs, on files from the real writers. This
// prints the figures of docs/benchmarks.md.

#include <gtest/gtest.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <string>
#include <utility>

#include "imageio/archive/encode.h"
#include "imageio/archive/formats.h"
#include "imageio/base/shades.h"
#include "imageio/opencv/plugin.h"
#include "imageio/os/file.h"
#include "imageio/os/test_folder.h"
#include "tools/common/image_folder.h"

namespace qcodec {
namespace {

class CorpusSizesByWriter : public testing::Test {
 protected:
  // Makes `out` from a PBM or PGM.
  using Write = std::function<void(const Path& pnm, const Path& out)>;

  struct Totals {
    double source = 0;
    double coded = 0;
    double from_pnm = 0;
  };

  static constexpr std::array kSets = {"photo", "graydoc", "scans"};

  void SetUp() override {
    if (!std::filesystem::exists(bench_)) GTEST_SKIP() << "no corpus at " << bench_;
  }

  // The command finds its files in $in and $out.
  static Write by_command(const std::string& command) {
    return [=](const Path& in, const Path& out) {
      const std::string line = "in='" + in.string() + "' out='" + out.string() + "'; " + command;
      ASSERT_EQ(std::system(line.c_str()), 0) << line;
    };
  }

  double coded_size(const Path& path) {
    EncodeOptions options;
    options.verify = true;  // A size counts only if the file returns.
    MemoryStore qci;
    EXPECT_EQ(encode_file(FileSource(path), qci, options, workers_).source.promise,
              Promise::same_file);
    return static_cast<double>(qci.size());
  }

  // Without `write`, the corpus's own files are the sources.
  Totals measure(const char* writer, const char* set, const Write& write,
                 std::size_t max_pages = SIZE_MAX) {
    Totals totals;
    const Path pnm = folder_.path("page.pnm");
    for (const Path& png : files_in(bench_ / set)) {
      if (png.extension() != ".png") continue;
      if (max_pages-- == 0) break;
      by_command(R"(pngtopnm -quiet "$in" > "$out")")(png, pnm);
      const Path source = write ? Path(folder_.path("page.png")) : png;
      if (write) write(pnm, source);
      totals.source += static_cast<double>(std::filesystem::file_size(source));
      totals.coded += coded_size(source);
      totals.from_pnm += coded_size(pnm);
    }
    std::printf("%-12s %-8s %.3f of the source, %.3f of the size from PNM\n", writer, set,
                totals.coded / totals.source, totals.coded / totals.from_pnm);
    return totals;
  }

  void expect_close_to_pnm(const char* writer, const Write& write) {
    for (const char* set : kSets) {
      const Totals totals = measure(writer, set, write);
      EXPECT_LE(totals.coded / totals.from_pnm, 1.03) << writer << ", " << set;
    }
  }

  void expect_optimised_to_shrink(std::size_t max_pages) {
    const std::string start = R"(pnmtopng "$in" > "$out" && )";
    for (const char* set : kSets) {
      for (const auto& [writer, command] :
           {std::pair("optipng", R"(optipng -quiet "$out")"),
            std::pair("zopflipng", R"(zopflipng -y "$out" "$out" > /dev/null)")}) {
        const Totals totals = measure(writer, set, by_command(start + command), max_pages);
        EXPECT_LE(totals.coded / totals.source, 0.95) << writer << ", " << set;
      }
    }
  }

 private:
  const Path bench_ = QCODEC_CORPUS_DIR "/bench";
  TestFolder folder_;
  Workers workers_{0};
};

TEST_F(CorpusSizesByWriter, AsFound) {
  for (const auto& [set, limit] : {std::pair("photo", 0.86), {"graydoc", 0.68}, {"scans", 0.51}}) {
    const Totals totals = measure("as found", set, nullptr);
    EXPECT_LE(totals.coded / totals.source, limit) << set;
  }
}

TEST_F(CorpusSizesByWriter, Libpng) {
  expect_close_to_pnm("libpng", by_command(R"(pnmtopng "$in" > "$out")"));
}

TEST_F(CorpusSizesByWriter, Pillow) {
  expect_close_to_pnm("Pillow", by_command(R"(/usr/bin/python3 -c 'import sys, PIL.Image
PIL.Image.open(sys.argv[1]).save(sys.argv[2])' "$in" "$out")"));
}

TEST_F(CorpusSizesByWriter, OpenCv) {
  expect_close_to_pnm("OpenCV", [](const Path& pnm, const Path& out) {
    Workers workers;
    Page page = open_image(FileSource(pnm))->page(0, workers);
    spread(page, 8);  // As OpenCV reads a PBM.
    const Raster shades = to_shades(std::move(page), 0, "OpenCV");
    const RasterView pels = shades.view();
    OutputFile file(out);
    file.write(plugin::write_bitmap({pels.width, pels.height, 1, 8, pels.row(0)}, ".png"));
    ASSERT_TRUE(file.commit(true));
  });
}

TEST_F(CorpusSizesByWriter, ImageMagick) {
  expect_close_to_pnm("ImageMagick", by_command(R"(convert-im6 "$in" "$out")"));
}

TEST_F(CorpusSizesByWriter, Tiffcp) {
  expect_close_to_pnm(
      "tiffcp",
      by_command(R"(pnmtotiff -quiet "$in" > "$out.raw" && tiffcp -c zip "$out.raw" "$out")"));
}

TEST_F(CorpusSizesByWriter, OptimisersOnOnePageOfEachSet) { expect_optimised_to_shrink(1); }

// The optimisers take minutes over all pages.
TEST_F(CorpusSizesByWriter, DISABLED_OptimisersOnAllPages) { expect_optimised_to_shrink(SIZE_MAX); }

}  // namespace
}  // namespace qcodec
