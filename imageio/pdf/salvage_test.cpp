// What is left of a PDF whose .qci is damaged.

#include <gmock/gmock.h>

#include <random>

#include "container/section.h"
#include "container/writer.h"
#include "imageio/os/file.h"
#include "imageio/pdf/test_documents.h"
#include "imageio/restore/restore.h"
#include "imageio/restore/salvage/pdf_source.h"
#include "imageio/streams/filters/bundle.h"

namespace qcodec {
namespace {

using sources::Document;
using sources::Trip;
using testing::IsEmpty;

struct Salvaged {
  explicit Salvaged(const Bytes& qci) {
    const MemorySource file(qci);
    const Salvager salvager(file);
    EXPECT_TRUE(holds_parts_of_pdf(salvager));
    MemoryStore output;
    Workers workers(2);
    result = salvage_pdf(salvager, output, workers);
    bytes = output.take();
  }

  // Expects the source, but for zeros in the holes. Returns their size.
  std::uint64_t holes_in(Bytes source) const {
    std::uint64_t size = 0;
    for (const LostBytes& loss : result.lost) {
      if (loss.unverified) continue;
      std::fill_n(&source.at(loss.first), loss.count, 0);
      size += loss.count;
    }
    EXPECT_TRUE(bytes == source);
    return size;
  }

  Bytes bytes;
  SalvagedPdf result;
};

std::vector<Section> sections_of_type(const Bytes& qci, SectionType type) {
  std::vector<Section> sections =
      list_sections(MemorySource(qci), kFirstSectionOffset, qci.size() - 4);
  std::erase_if(sections, [&](const Section& section) { return section.type != type; });
  return sections;
}

Bytes without(Bytes qci, const Section& section) {
  std::fill(&qci[section.offset], &qci[section.end()], 0);
  return qci;
}

Bytes less_its_end(Bytes qci) {
  qci.resize(qci.size() - 5);
  return qci;
}

// Each page has 40 kB of contents, and perhaps a scan.
Bytes long_document(bool with_scans) {
  std::mt19937 random(1);
  Document document;
  for (int page = 0; page < 8; ++page) {
    std::string content = with_scans ? "q 144 0 0 72 0 0 cm /X0 Do Q\n" : "";
    while (content.size() < 40'000) content += std::to_string(random() % 144) + " 9 1 1 re f\n";
    std::vector<std::string> scans;
    if (with_scans) scans.push_back(document.add_gray(sources::drawn_page(200 + page, 100)));
    document.add_page(scans, content);
  }
  return document.finish();
}

Bytes golden_file(const std::string& name) {
  const FileSource file(QCODEC_SOURCE_DIR "/testdata/golden/" + name);
  return file.read(0, file.size());
}

Bytes source_of(const Bytes& qci) {
  const MemorySource file(qci);
  MemoryStore source;
  Workers workers;
  restore(Reader(file), source, workers);
  return source.take();
}

TEST(PdfSalvage, NeedsNoIndexOnThreads) {
  for (const bool with_scans : {false, true}) {
    const Trip trip(long_document(with_scans), {}, 3);
    const Salvaged salvaged(less_its_end(trip.qci));
    EXPECT_TRUE(salvaged.bytes == trip.source);
    EXPECT_THAT(salvaged.result.lost, IsEmpty());
  }
}

TEST(PdfSalvage, ALostBundleOfContentsCostsItsOwnPagesAlone) {
  const Trip trip(long_document(true));
  const std::vector<Section> bundles = sections_of_type(trip.qci, SectionType::bundle);
  ASSERT_EQ(bundles.size(), 5U);  // The structure, and then the contents of two pages each.
  for (std::size_t i = 1; i < bundles.size(); ++i) {
    const Salvaged salvaged(without(trip.qci, bundles[i]));
    EXPECT_NEAR(salvaged.holes_in(trip.source), 80'000, 40);
    EXPECT_EQ(salvaged.result.lost.size(), 2U);
  }
}

TEST(PdfSalvage, ALostPageCostsItsOwnStreamAlone) {
  const Trip trip(long_document(true));
  for (const SectionType type : {SectionType::page, SectionType::stripe, SectionType::recipe}) {
    const Salvaged salvaged(without(trip.qci, sections_of_type(trip.qci, type)[3]));
    EXPECT_EQ(salvaged.holes_in(trip.source), 26U * 100);
  }
}

TEST(PdfSalvage, SaysWhenOnlyScansAreLeft) {
  const Trip trip(long_document(true));
  Bytes qci = trip.qci;
  for (const Section& bundle : sections_of_type(qci, SectionType::bundle))
    qci = without(qci, bundle);
  EXPECT_TRUE(Salvaged(qci).result.has_only_scans);
  EXPECT_FALSE(Salvaged(trip.qci).result.has_only_scans);
}

TEST(PdfSalvage, OfRelease2NeedsNoIndex) {
  for (const char* name : {"pdf-no-scans.pdf.qci", "pdf-pieces.pdf.qci", "pdf-fax.pdf.qci"}) {
    const Bytes qci = golden_file(name);
    EXPECT_TRUE(Salvaged(less_its_end(qci)).bytes == source_of(qci)) << name;
  }
}

TEST(PdfSalvage, OfRelease2GoesRoundALostRecipe) {
  const Bytes qci = golden_file("pdf-pieces.pdf.qci");
  for (const Section& recipe : sections_of_type(qci, SectionType::recipe))
    EXPECT_EQ(Salvaged(without(qci, recipe)).holes_in(source_of(qci)), 20U * 64);
}

TEST(PdfSalvage, OfRelease2PlacesWhatFollowsALostPiece) {
  const Bytes qci = golden_file("pdf-pieces.pdf.qci");
  const Bytes source = source_of(qci);
  const Salvaged salvaged(without(qci, sections_of_type(qci, SectionType::rest).at(0)));
  salvaged.holes_in(source);
  EXPECT_THAT(sources::to_text(salvaged.bytes), testing::HasSubstr("xref\n0 15\n"));
}

TEST(Bundles, ThatAreForgedAreRefused) {
  const auto error_for = [](const std::vector<std::vector<std::uint64_t>>& bundles) {
    MemoryStore qci;
    Workers workers;
    Writer writer(qci);
    for (const std::vector<std::uint64_t>& offsets : bundles) {
      std::vector<PlacedRecord> records;
      records.reserve(offsets.size());
      for (const std::uint64_t offset : offsets)
        records.push_back({{offset, 1}, write_record({}, Bytes{1})});
      writer.add_tail_section(make_bundle(records, {}));
    }
    writer.finish({static_cast<std::uint8_t>(Format::pdf), Promise::same_file, 10}, workers);
    return sources::error_of([&] { verify(Reader(qci), workers); });
  };
  EXPECT_EQ(error_for({{0, 5}, {1, 6}, {2, 7}, {3, 8}, {4, 9}}), "too many bundles interleave");
  EXPECT_EQ(error_for({{0, 1}, {1}}), "a page does not fit its recipe");
  EXPECT_EQ(error_for({{10}}), "a page does not fit its recipe");
  EXPECT_THAT(error_for({{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}), testing::HasSubstr("SHA-256"));
}

}  // namespace
}  // namespace qcodec
