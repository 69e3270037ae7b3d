// Holds the library and the reference decoder to the files in testdata/golden.

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "container/model_table.h"
#include "imageio/archive/encode.h"
#include "imageio/archive/formats.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/base/printable.h"
#include "imageio/base/recipe.h"
#include "imageio/base/sha256.h"
#include "imageio/base/shades.h"
#include "imageio/convert/convert.h"
#include "imageio/os/file.h"
#include "imageio/restore/restore.h"
#include "imageio/streams/filters/filtered_recipe.h"
#include "imageio/test_sources.h"
#include "models/jpeg/model.h"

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

// The reference decoder follows a format once that is frozen.
std::vector<Golden> released_files() {
  std::vector<Golden> rows = manifest();
  std::erase_if(rows, [](const Golden& row) {
    const Bytes version = FileSource(kFolder / row.file).read(kSignature.size(), 1);
    return FormatVersion{version[0]} == FormatVersion::release3;
  });
  return rows;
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
  convert(MemoryPages(plain), sources::page_run(0, plain.size()), *find_target(".pnm"), pnm,
          workers);
  return hash_of(pnm);
}

EncodeOptions options_from(const std::string& text) {
  EncodeOptions options;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (word == "--best") options.coding.best = true;
    if (word == "--no-matching") options.coding.matching = false;
    if (word == "--pels-only") options.pels_only = true;
    if (word == "--all") options.all = true;
    if (word == "--group") words >> options.coding.group;
    if (word == "--protect") words >> options.protect;
    if (word == "--model" && words >> word) options.coding.model = parse_model(word);
    if (word == "--coder" && words >> word) options.coding.coder = parse_coder(word);
  }
  return options;
}

// What the files use of the format.
struct Coverage {
  std::set<std::pair<ModelId, CoderId>> pairs;
  std::set<RecipeKind> recipe_kinds;
  std::set<Compression> compressions;
  std::set<FilterKind> filters;
  std::set<Promise> promises;
  std::set<jpeg::Model> jpeg_models;
  bool has_parity = false;
  bool has_group = false;

  void add(const Reader& reader) {
    promises.insert(reader.source().promise);
    for (const StreamSummary& stream : reader.streams().list())
      jpeg_models.insert(jpeg::Model{stream.info.model});
    has_parity |= reader.protection().has_value();
    for (std::size_t page = 0; page < reader.page_count(); ++page) {
      const PageSummary summary = reader.summary(page);
      for (const PlaneSummary& plane : summary.planes) {
        pairs.emplace(plane.model, plane.coder);
        has_group |= plane.follows > 0;
      }
      if (!summary.info.is_carried() && can_restore(reader)) add_recipe(reader, page);
    }
  }

  void add_recipe(const Reader& reader, std::size_t page) {
    const Format format = format_of(reader.source()).id;
    // In release 1, a PNG's recipe has no kind.
    if (format == Format::png && reader.source().promise == Promise::same_image) return;
    const RecipeKind kind = kind_of_recipe(reader.recipe(page));
    const RasterShape shape = reader.summary(page).info.shape;
    recipe_kinds.insert(kind);
    if (kind == RecipeKind::filtered_strip) {
      const FilteredRecipe recipe =
          parse_filtered_recipe(reader.recipe(page), shape, reader.source().size, reader.limits());
      compressions.insert(recipe.strip.layout.compression);
      for (const Layer& layer : recipe.layers) filters.insert(layer.filter.kind);
    } else if (kind == RecipeKind::strips || kind == RecipeKind::arranged_strips) {
      compressions.insert(read_recipe(reader, page, shape).layout.compression);
    }
  }
};

Coverage coverage() {
  Coverage covered;
  for (const Golden& golden : manifest()) {
    const FileSource file(kFolder / golden.file);
    covered.add(Reader(file));
    const CodingOptions coding = options_from(golden.options).coding;
    if (coding.model == ModelId::bytes) covered.pairs.emplace(ModelId::bytes, coding.coder.value());
  }
  return covered;
}

template <typename Enum>
void expect_all(const std::set<Enum>& covered, Enum first, Enum last, const char* what) {
  for (int number = static_cast<int>(first); number <= static_cast<int>(last); ++number) {
    EXPECT_TRUE(covered.contains(static_cast<Enum>(number))) << what << " " << number;
  }
}

// By their hashes.
std::map<std::string, Bytes> all_sources(Workers& workers) {
  std::map<std::string, Bytes> sources;
  for (const Golden& golden : manifest()) {
    if (golden.source == kNone || sources.contains(golden.source)) continue;
    const FileSource file(kFolder / golden.file);
    MemoryStore source;
    restore(Reader(file), source, workers);
    sources[golden.source] = source.read(0, source.size());
  }
  return sources;
}

// `hash` is that of the output, or kNone if the decoder must fail and leave none.
void expect_reference_output(const char* option, const Golden& golden, const std::string& hash) {
  SCOPED_TRACE(golden.file);
  const Path output = testing::TempDir() + "golden-" + std::to_string(getpid());
  std::ostringstream command;
  command << Path(QCODEC_BINARY_DIR "/bin/qci-reference") << ' ' << option << ' '
          << kFolder / golden.file << ' ' << output;
  const int status = std::system(command.str().c_str());
  EXPECT_TRUE(WIFEXITED(status));
  EXPECT_EQ(WEXITSTATUS(status), hash == kNone ? 1 : 0);
  EXPECT_EQ(is_taken(output) ? hash_of(FileSource(output)) : kNone, hash);
  std::filesystem::remove(output);
}

TEST(Golden, TheManifestListsEveryFile) {
  std::set<std::string> listed = {"README.md", "manifest.tsv"};
  for (const Golden& golden : manifest()) listed.insert(golden.file);
  for (const auto& entry : std::filesystem::directory_iterator(kFolder)) {
    EXPECT_TRUE(listed.contains(entry.path().filename())) << entry.path();
  }
}

TEST(Golden, TheFilesCoverEveryModelAndCoder) {
  const Coverage covered = coverage();
  for (std::size_t number = 0; number < kModelNames.size(); ++number) {
    const auto model = static_cast<ModelId>(number);
    for (const CoderId coder : coders_of(model)) {
      EXPECT_TRUE(covered.pairs.contains({model, coder})) << name(model) << " " << name(coder);
    }
  }
  expect_all(covered.jpeg_models, jpeg::Model::fast, jpeg::Model::best, "JPEG model");
  EXPECT_TRUE(covered.has_group);
}

TEST(Golden, TheFilesCoverEveryWayToKeepASource) {
  const Coverage covered = coverage();
  expect_all(covered.promises, Promise::same_image, Promise::same_pels, "promise");
  for (const RecipeKind kind : kRecipeKinds)
    EXPECT_TRUE(covered.recipe_kinds.contains(kind)) << "recipe kind " << static_cast<int>(kind);
  for (int filter = 0; is_known(static_cast<FilterKind>(filter)); ++filter)
    EXPECT_TRUE(covered.filters.contains(static_cast<FilterKind>(filter))) << "filter " << filter;
  EXPECT_TRUE(covered.has_parity);

  // The first compression that no file has must be one that does not exist.
  int missing = 0;
  while (covered.compressions.contains(static_cast<Compression>(missing))) ++missing;
  EXPECT_THROW(codec_of(static_cast<Compression>(missing)), Error) << "compression " << missing;
}

TEST(Golden, TheLibraryDecodesAndRestoresEach) {
  Workers workers;
  for (const Golden& golden : manifest()) {
    SCOPED_TRACE(golden.file);
    const FileSource file(kFolder / golden.file);
    const Reader reader(file);
    verify(reader, workers);
    if (!can_restore(reader)) {
      EXPECT_EQ(golden.source, kNone);
      EXPECT_EQ(hash_of_pels(*open_pages(reader), workers), golden.pels);
      continue;
    }
    MemoryStore source;
    restore(reader, source, workers);
    if (golden.source != kNone) {
      EXPECT_EQ(hash_of(source), golden.source);
    }
    if (golden.pels == kNone) continue;
    if (sniff(source).id == Format::pnm) {
      EXPECT_EQ(hash_of(source), golden.pels);  // Comments and spacing too.
    } else {
      EXPECT_EQ(hash_of_pels(*open_pages(reader), workers), golden.pels);
      EXPECT_EQ(hash_of_pels(*open_image(source), workers), golden.pels);
    }
  }
}

// A file that keeps only pels names its source, which another file restores.
TEST(Golden, TheLibraryWritesEachAgain) {
  Workers workers;
  const std::map<std::string, Bytes> sources = all_sources(workers);
  for (const Golden& golden : manifest()) {
    if (golden.options == kNone) continue;
    SCOPED_TRACE(golden.file);
    const FileSource file(kFolder / golden.file);
    MemoryStore source;
    source.write(sources.at(to_hex(Reader(file).source().sha256)));
    MemoryStore again;
    encode_file(source, again, options_from(golden.options), workers);
    EXPECT_EQ(hash_of(again), hash_of(file));
  }
}

TEST(Golden, TheReferenceDecoderGivesTheSamePels) {
  for (const Golden& golden : released_files()) expect_reference_output("", golden, golden.pels);
}

TEST(Golden, TheReferenceDecoderRestoresTheSameSource) {
  for (const Golden& golden : released_files())
    expect_reference_output("--restore", golden, golden.source);
}

}  // namespace
}  // namespace qcodec
