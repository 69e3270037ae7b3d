#include "imageio/jpeg/salvage.h"

#include <gmock/gmock.h>

#include "imageio/archive/repair.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/jpeg/test_jpegs.h"

namespace qcodec::sources {
namespace {

using testing::ElementsAre;

Section nth_section(const Bytes& qci, SectionType type, std::size_t number) {
  return Reader(MemorySource(qci)).tail_sections(type).at(number);
}

Bytes without(Bytes qci, const Section& section) {
  std::fill(&qci[section.offset], &qci[section.end()], 0);
  return qci;
}

// Two slabs of 1,200 rows.
const Trip& large_jpeg() {
  static const Trip trip(write_jpeg({.width = 4000, .height = 2400}), {});
  return trip;
}

std::optional<SalvagedJpegFile> salvaged(const Bytes& qci) {
  const MemorySource file(qci);
  Workers workers;
  return salvage_jpeg_file(Salvager(file), workers);
}

TEST(JpegSalvage, ALostSlabBecomesWhiteRows) {
  constexpr std::ptrdiff_t kHalf = 4000 * 1200;
  const Trip& trip = large_jpeg();
  const auto file = salvaged(without(trip.qci, nth_section(trip.qci, SectionType::stream_part, 0)));
  ASSERT_TRUE(file);
  EXPECT_THAT(file->missing, ElementsAre("page 1: rows 1 to 1200 are lost"));
  Bytes expected = show_jpeg(trip.source);
  std::fill(expected.end() - 2 * kHalf, expected.end() - kHalf, 255);
  EXPECT_TRUE(show_jpeg(file->bytes) == expected);
}

TEST(JpegSalvage, ItNeedsNoIndex) {
  const Trip& trip = large_jpeg();
  const Section last = nth_section(trip.qci, SectionType::stream_part, 1);
  Bytes qci = trip.qci;
  qci.resize(last.end());
  EXPECT_TRUE(salvaged(qci).value().bytes == trip.source);
  qci.resize(last.end() - 100);
  EXPECT_THAT(salvaged(qci).value().missing, ElementsAre("page 1: rows 1201 to 2400 are lost"));
}

TEST(JpegSalvage, NoOneSectionTakesMoreThanItsOwnPage) {
  std::vector<TiffPage> pages;
  for (unsigned seed = 1; seed <= 3; ++seed) pages.push_back({drawn_page(96, 96, 255, seed), 7});
  const Trip trip(write_tiff(pages), {});
  Workers workers;
  for (std::size_t number = 0; number < 3; ++number) {
    for (const SectionType type : {SectionType::stream, SectionType::stream_part}) {
      const Bytes qci = without(trip.qci, nth_section(trip.qci, type, number));
      const MemorySource file(qci);
      const Salvager salvager(file);
      const SalvagedPages left(salvager, workers);
      const bool loses_page = type == SectionType::stream_part;
      ASSERT_EQ(left.page_count(), loses_page ? 2U : 3U);
      const std::size_t first = loses_page && number == 0 ? 1 : 0;
      EXPECT_EQ(left.page(0, workers), read_tiff(trip.source)[first]);
    }
  }
}

TEST(JpegSalvage, RepairMendsAByteOrWithParityASector) {
  for (const int protect : {0, 20}) {
    EncodeOptions options;
    options.protect = protect;
    const Trip trip(write_jpeg({.width = 500, .height = 300}), options);
    Bytes damaged = trip.qci;
    std::fill_n(&damaged[4096], protect > 0 ? 4096 : 1, ~damaged[4096]);
    const MemorySource file(damaged);
    MemoryStore scratch;
    MemoryStore output;
    Workers workers;
    Repair(file, scratch, {}, workers).write(output, 0);
    EXPECT_TRUE(output.bytes() == trip.qci);
  }
}

}  // namespace
}  // namespace qcodec::sources
