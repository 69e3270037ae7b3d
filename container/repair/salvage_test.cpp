#include "container/repair/salvage.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "container/blank_page.h"
#include "container/model_table.h"
#include "container/repair/mended_file.h"
#include "container/test_files.h"
#include "models/raster/operations.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

using namespace test;
using testing::ElementsAre;

std::vector<Section> sections_of(ByteView file, SectionType type) {
  auto sections = list_sections(MemorySource(file), kFirstSectionOffset, file.size() - 4);
  std::erase_if(sections, [&](const Section& section) { return section.type != type; });
  return sections;
}

SalvagedPage salvaged_page(ByteView file, std::size_t number = 0) {
  Workers workers(2);
  const MemorySource source(file);
  return Salvager(source).page(number, workers).value();
}

// Returns how many rows are kept. Each must be right, and the others white.
int count_kept_rows(const SalvagedPage& salvaged, const Page& page) {
  Page expected = page;
  int kept = page.info.shape.height;
  for (const LostRows& rows : salvaged.lost) {
    if (rows.unverified) continue;
    fill(expected.planes[0].span().rows(rows.first, rows.count), white_sample(page.info, 0));
    kept -= rows.count;
  }
  EXPECT_TRUE(salvaged.page == expected);
  return kept;
}

// The page is one stripe, which is cut off or zeroed from three quarters on.
void expect_most_rows_back(const Page& page, const CodingOptions& coding) {
  const Bytes file = qci_of({page}, coding);
  const Section stripe = sections_of(file, SectionType::stripe).at(0);
  const std::uint64_t damage = stripe.payload_offset + stripe.payload_size * 3 / 4;
  Bytes zeroed = file;
  std::fill_n(&zeroed[damage], 40, 0);
  for (const ByteView damaged : {ByteView(file).first(damage), ByteView(zeroed)}) {
    const SalvagedPage salvaged = salvaged_page(damaged);
    ASSERT_FALSE(salvaged.lost.empty());
    EXPECT_TRUE(salvaged.lost[0].unverified && salvaged.lost[0].first == 0);
    EXPECT_GE(count_kept_rows(salvaged, page), page.info.shape.height * 55 / 100);
  }
}

TEST(Salvage, KeepsTheRowsBeforeTheDamageUnderEveryModelAndCoder) {
  const Page bilevel = page_with(ink_page(600, 600, 1));
  const Page gray = page_with(shaded_page({96, 400, 255}, 2));
  for (const Page* page : {&bilevel, &gray}) {
    expect_most_rows_back(*page, {});
    expect_most_rows_back(*page, {{}, {}, true});
  }
  for (const ModelId model :
       {ModelId::seven_pel, ModelId::template16, ModelId::edges, ModelId::gray}) {
    for (const CoderId coder : coders_of(model)) {
      SCOPED_TRACE(std::string(name(model)) + " on " + std::string(name(coder)));
      expect_most_rows_back(model == ModelId::gray ? gray : bilevel, {model, coder});
    }
  }
}

TEST(Salvage, KeepsRowsThatAreInvertedPackedOrRaw) {
  Page inverted = page_with(ink_page(600, 600, 1));
  invert(inverted.planes[0].view(), inverted.planes[0].span());
  expect_most_rows_back(inverted, {});

  Page sparse = page_with(shaded_page({96, 400, 255}, 2));
  for (std::uint8_t& sample : sparse.planes[0].span().data()) sample &= 0xFC;
  expect_most_rows_back(sparse, {});
  expect_most_rows_back(page_with(noise_page({96, 400, 255}, 3)), {});
}

TEST(Salvage, FillsAPalettePageWithItsWhite) {
  Page page = page_with(shaded_page({96, 400, 3}, 2));
  page.info.photometric = Photometric::palette;
  page.info.palette = {{0, 0, 0}, {9, 9, 9}, {0xFFFF, 0xFFFF, 0xFFFF}, {0xFFFF, 0, 0}};
  const Bytes file = qci_of({page});
  const SalvagedPage salvaged = salvaged_page(ByteView(file).first(file.size() / 2));
  EXPECT_EQ(salvaged.page.planes[0].view().sample(5, 399), 2);
}

TEST(Salvage, DamageCostsItsOwnStripeAlone) {
  const Page page = page_with(ink_page(3000, 3100, 1));
  const Page next = page_with(ink_page(60, 30, 2));
  const Bytes file = qci_of({page, next}, {ModelId::template16, {}});
  const Section stripe = sections_of(file, SectionType::stripe).at(1);
  for (const std::uint64_t at : {stripe.offset, stripe.offset + 1}) {
    Bytes damaged = file;
    damaged[at] ^= 4;
    const SalvagedPage salvaged = salvaged_page(damaged);
    EXPECT_THAT(salvaged.lost, ElementsAre(LostRows{0, 1034, 1034}));
    EXPECT_EQ(count_kept_rows(salvaged, page), 3100 - 1034);
    EXPECT_TRUE(salvaged_page(damaged, 1).page == next);
  }
}

TEST(Salvage, DamageThatLeavesNoTraceMarksAllThatItDecodes) {
  const Page page = page_with(ink_page(600, 600, 1));
  Bytes file = qci_of({page});
  file[file.size() * 3 / 4] ^= 0x55;
  const SalvagedPage salvaged = salvaged_page(file);
  ASSERT_FALSE(salvaged.lost.empty());
  EXPECT_EQ(salvaged.lost.front().first, 0);
  EXPECT_EQ(salvaged.lost.back().first + salvaged.lost.back().count, 600);
  EXPECT_TRUE(std::ranges::equal(salvaged.page.planes[0].view().rows(0, 330).data(),
                                 page.planes[0].view().rows(0, 330).data()));
}

TEST(Salvage, PagesSurviveTheLossOfBothEndsOfTheFile) {
  const Page ink = page_with(ink_page(60, 30, 1));
  const Page shaded = page_with(shaded_page({12, 9, 255}, 2));
  const Bytes file = qci_of({ink, shaded, ink});
  const std::uint64_t end = sections_of(file, SectionType::stripe).at(2).offset + 10;
  const MemorySource source(ByteView(file).first(end).subspan(11));
  const Salvager salvager(source);
  Workers workers;
  EXPECT_FALSE(salvager.index());
  EXPECT_EQ(salvager.page_count(), 3U);
  EXPECT_FALSE(salvager.page(0, workers));
  EXPECT_TRUE(salvager.page(1, workers).value().page == shaded);
  EXPECT_THAT(salvager.page(2, workers).value().lost, ElementsAre(LostRows{0, 0, 30}));
}

TEST(Salvage, GivesThePiecesOfTheRestThatHaveAPlace) {
  constexpr std::uint64_t kPiece = kMaxRestPiece;
  std::mt19937 random(1);
  Bytes rest(5 * kPiece + 100'000);
  for (std::uint8_t& byte : rest) byte = random() % 16;
  MemoryStore store;
  Writer writer(store);
  Workers workers;
  writer.add_rest(rest, workers, {.zstd_level = 1});
  writer.finish({}, workers);
  const std::vector<Section> pieces = sections_of(store.bytes(), SectionType::rest);

  const auto losses = [&](ByteView damaged) {
    const MemorySource source(damaged);
    const SalvagedBytes found = Salvager(source).bytes();
    Bytes expected(rest.begin(), rest.begin() + found.bytes->size());
    for (const LostBytes& loss : found.lost) {
      if (!loss.unverified) std::fill_n(&expected[loss.first], loss.count, 0);
    }
    EXPECT_TRUE(found.bytes->read(0, found.bytes->size()) == expected);
    return found.lost;
  };
  const auto without_headers = [&](std::initializer_list<int> numbers) {
    Bytes file = store.bytes();
    for (const int number : numbers) std::fill_n(&file[pieces[number].offset], 8, 0);
    return file;
  };
  EXPECT_THAT(losses(without_headers({1, 3})),
              ElementsAre(LostBytes{kPiece, kPiece}, LostBytes{3 * kPiece, kPiece}));
  EXPECT_THAT(losses(without_headers({1, 2})), ElementsAre(LostBytes{kPiece, 2 * kPiece}));
  EXPECT_THAT(losses(without_headers({0, 1, 3})), ElementsAre(LostBytes{0, 4 * kPiece}));
  // Zstandard's blocks have 128 KiB.
  const std::uint64_t cut = pieces[1].payload_offset + pieces[1].payload_size * 9 / 16;
  EXPECT_THAT(losses(ByteView(store.bytes()).first(cut)),
              ElementsAre(LostBytes{kPiece, kPiece / 2, true}));
}

TEST(Salvage, TakesNoPageFromAQciInsideTheSource) {
  const Bytes inner = qci_of({page_with(noise_page({200, 200, 255}, 1))});
  MemoryStore store;
  Writer writer(store);
  Workers workers;
  writer.add_rest(inner, workers);
  writer.finish({}, workers);
  const Section piece = sections_of(store.bytes(), SectionType::rest).at(0);
  const ByteView cut = ByteView(store.bytes()).first(piece.end() - 1);
  ASSERT_NE(std::search(cut.begin(), cut.end(), inner.begin(), inner.end()), cut.end());
  const MemorySource source(cut);
  const Salvager salvager(source);
  EXPECT_EQ(salvager.page_count(), 0U);
  EXPECT_TRUE(salvager.bytes().bytes->read(0, inner.size()) == inner);
}

class CountingSource final : public ByteSource {
 public:
  explicit CountingSource(ByteView bytes) : bytes_(bytes) {}

  std::uint64_t size() const override { return bytes_.size(); }

  mutable std::uint64_t bytes_read = 0;

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    bytes_read += destination.size();
    bytes_.read(offset, destination);
  }

  MemorySource bytes_;
};

TEST(Salvage, FalseHeadersCannotMakeTheScanQuadratic) {
  Bytes file;
  while (file.size() < 100'000) append(file, section_header(SectionType::stripe, 50'000));
  const CountingSource source(file);
  EXPECT_EQ(Salvager(source).page_count(), 0U);
  EXPECT_LT(source.bytes_read, 20 * file.size());
  source.bytes_read = 0;
  MemoryStore scratch;
  const MendedFile mended(source, scratch);
  EXPECT_LT(source.bytes_read, 100 * file.size());
}

}  // namespace
}  // namespace qcodec
