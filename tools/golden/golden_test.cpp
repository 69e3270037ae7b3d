// Holds the library and the reference decoder to the files in testdata/golden.

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <set>
#include <sstream>

#include "container/model_table.h"
#include "container/stripe.h"
#include "imageio/archive/encode.h"
#include "imageio/archive/formats.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/archive/restore.h"
#include "imageio/base/printable.h"
#include "imageio/base/sha256.h"
#include "imageio/base/shades.h"
#include "imageio/convert/convert.h"
#include "imageio/os/file.h"

namespace qcodec {
namespace {

const Path kFolder = QCODEC_SOURCE_DIR "/testdata/golden";
const std::string kNone = "-";

struct Golden {
  std::string file;
  std::string options;
  std::string pels;
  std::string source;
};

std::vector<Golden> manifest() {
  std::ifstream table(kFolder / "manifest.tsv");
  std::vector<Golden> rows;
  for (std::string line; std::getline(table, line);) {
    std::istringstream cells(line);
    Golden& row = rows.emplace_back();
    for (std::string* cell : {&row.file, &row.options, &row.pels, &row.source}) {
      std::getline(cells, *cell, '\t');
    }
  }
  return {rows.begin() + 1, rows.end()};
}

std::string hash_of(const ByteSource& bytes) { return to_hex(sha256(bytes)); }

// Where PNM cannot hold a page, the reference decoder writes each plane's samples as they are.
std::string hash_of_pels(const PageSource& pages, Workers& workers) {
  std::vector<Page> plain;
  for (std::size_t number = 0; number < pages.page_count(); ++number) {
    const Page page = pages.page(number, workers);
    try {
      to_shades(page, number, "PNM");
      plain.push_back(page);
    } catch (const Error&) {
      for (const Raster& plane : page.planes) {
        plain.push_back({{}, {plane}});
        plain.back().info.shape = plane.shape();
      }
    }
  }
  MemoryStore pnm;
  convert(MemoryPages(plain), page_run(0, plain.size()), *find_target(".pnm"), pnm, workers);
  return hash_of(pnm);
}

EncodeOptions options_from(const std::string& text) {
  EncodeOptions options;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (word == "--best") options.coding.best = true;
    if (word == "--no-matching") options.coding.matching = false;
    if (word == "--model" && words >> word) options.coding.model = parse_model(word);
    if (word == "--coder" && words >> word) options.coding.coder = parse_coder(word);
  }
  return options;
}

std::set<ModelId> models_in(const Reader& reader) {
  std::set<ModelId> models;
  for (std::size_t page = 0; page < reader.page_count(); ++page) {
    for (const auto& plane : reader.summary(page).planes) models.insert(plane.model);
  }
  return models;
}

// The search for a moved template has changed since these were written, though not its format, and
// bilevel-mix has a successor. On a page this small each wins or loses a few percent.
void expect_written_again(const Golden& golden, const ByteSource& again, const ByteSource& file) {
  if (golden.file.starts_with("halftone-") ||
      models_in(Reader(file)).contains(ModelId::bilevel_mix)) {
    EXPECT_LE(again.size(), file.size() * 103 / 100);
  } else if (golden.file.ends_with("-tiles.tif.qci")) {
    EXPECT_LT(again.size(), file.size());  // Their padding is stale, which version 2 can say.
  } else {
    EXPECT_EQ(hash_of(again), hash_of(file));
  }
}

void expect_stripes_written_again(const Reader& reader, std::size_t number, ByteView file) {
  Workers workers(1);
  const Page page = reader.decode_page(number, workers);
  for (int i = 0; i < std::ssize(page.planes); ++i) {
    const ModelId model = reader.summary(number).planes[i].model;
    if (model == ModelId::uniform) continue;
    const RasterView plane = page.planes[i].view();
    const PlaneCoding coding = default_coding(plane, page.info.palette, {model, {}});
    const Bytes stripe =
        encode_stripe({number, i, 0}, coding.stripe(plane, 0), coding, true, best_vector_target());
    EXPECT_NE(std::search(file.begin(), file.end(), stripe.begin(), stripe.end()), file.end());
  }
}

// `template` is no longer the default, so it has to be named: for the whole file where it is the
// only model, and otherwise plane by plane.
void write_again(const Golden& golden, const ByteSource& source, const ByteSource& file,
                 Workers& workers) {
  const Reader reader(file);
  const std::set<ModelId> models = models_in(reader);
  EncodeOptions options = options_from(golden.options);
  if (models.contains(ModelId::template16) && models.size() > 1) {
    for (std::size_t page = 0; page < reader.page_count(); ++page) {
      expect_stripes_written_again(reader, page, file.read(0, file.size()));
    }
    return;
  }
  if (models.contains(ModelId::template16)) options.coding.model = ModelId::template16;
  MemoryStore again;
  encode_file(source, again, options, workers);
  expect_written_again(golden, again, file);
}

TEST(Golden, TheManifestListsEveryFileAndTheyCoverEveryModelAndCoder) {
  std::set<std::string> listed = {"README.md", "manifest.tsv"};
  std::set<std::pair<ModelId, CoderId>> covered;
  for (const Golden& golden : manifest()) {
    listed.insert(golden.file);
    const FileSource file(kFolder / golden.file);
    const Reader reader(file);
    for (std::size_t page = 0; page < reader.page_count(); ++page) {
      for (const auto& plane : reader.summary(page).planes)
        covered.emplace(plane.model, plane.coder);
    }
    const CodingOptions coding = options_from(golden.options).coding;
    if (coding.model == ModelId::bytes) covered.emplace(ModelId::bytes, coding.coder.value());
  }
  for (const auto& entry : std::filesystem::directory_iterator(kFolder)) {
    EXPECT_TRUE(listed.contains(entry.path().filename())) << entry.path();
  }
  for (std::size_t number = 0; number < kModelNames.size(); ++number) {
    const auto model = static_cast<ModelId>(number);
    if (model >= ModelId::edges) continue;  // Newer than these files.
    for (const CoderId coder : coders_of(model)) {
      EXPECT_TRUE(covered.contains({model, coder})) << name(model) << " " << name(coder);
    }
  }
}

TEST(Golden, TheLibraryRestoresEachAndWritesItAgain) {
  Workers workers;
  for (const Golden& golden : manifest()) {
    SCOPED_TRACE(golden.file);
    const FileSource file(kFolder / golden.file);
    const Reader reader(file);
    verify(reader, workers);
    MemoryStore source;
    restore(reader, source, workers);
    if (golden.source != kNone) {
      EXPECT_EQ(hash_of(source), golden.source);
    }
    if (sniff(source).id == Format::pnm) {
      EXPECT_EQ(hash_of(source), golden.pels);  // Comments and spacing too.
    } else if (golden.pels != kNone) {
      EXPECT_EQ(hash_of_pels(*open_pages(reader), workers), golden.pels);
      EXPECT_EQ(hash_of_pels(*open_image(source), workers), golden.pels);
    }
    if (golden.options != kNone) write_again(golden, source, file, workers);
  }
}

TEST(Golden, TheReferenceDecoderGivesTheSamePels) {
  const Path output = testing::TempDir() + "golden-" + std::to_string(getpid()) + ".pnm";
  for (const Golden& golden : manifest()) {
    SCOPED_TRACE(golden.file);
    std::ostringstream command;
    command << Path(QCODEC_BINARY_DIR "/bin/qci-reference") << ' ' << kFolder / golden.file << ' '
            << output;
    const int status = std::system(command.str().c_str());
    EXPECT_EQ(WEXITSTATUS(status), golden.pels == kNone ? 1 : 0);
    EXPECT_EQ(is_taken(output) ? hash_of(FileSource(output)) : kNone, golden.pels);
    std::filesystem::remove(output);
  }
}

}  // namespace
}  // namespace qcodec
