#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "container/groups/encoder.h"
#include "container/page_header.h"
#include "container/repair/salvage.h"
#include "container/section.h"
#include "container/test_files.h"
#include "models/test_pictures.h"

namespace qcodec::test {
namespace {

// The same few letters, in an order of the page's own.
Page lettered_page(std::size_t number) {
  const auto hash = [](std::uint64_t a, std::uint64_t b) {
    return std::minstd_rand(977 * a + b + 1).operator()() / 7 % 101;
  };
  return page_with(draw({200, 90, 1}, [&](int x, int y) {
    const std::uint64_t letter = hash(number, x / 20 + 10 * (y / 30)) % 5;
    const int row = y % 30 - 6;
    return row >= 0 && row < 18 && x % 20 < 3 + static_cast<int>(hash(letter, row * row) % 9);
  }));
}

std::vector<Page> lettered_pages(std::size_t count) {
  std::vector<Page> pages;
  pages.reserve(count);
  for (std::size_t i = 0; i < count; ++i) pages.push_back(lettered_page(i));
  return pages;
}

CodingOptions in_groups_of(std::size_t pages) {
  CodingOptions options;
  options.best = true;
  options.group = pages;
  return options;
}

std::vector<std::size_t> links_in(ByteView file) {
  const MemorySource source(file);
  const Reader reader(source);
  std::vector<std::size_t> links;
  links.reserve(reader.page_count());
  for (std::size_t i = 0; i < reader.page_count(); ++i)
    links.push_back(reader.summary(i).planes[0].follows);
  return links;
}

// The sections of one type, in a file whose pages have one stripe each.
std::vector<Section> page_sections(ByteView file, SectionType type) {
  const MemorySource source(file);
  std::uint64_t end = kFirstSectionOffset;
  for (const std::uint64_t size : read_index(source, locate_index(source).section, {}).page_sizes)
    end += size;
  std::vector<Section> sections = list_sections(source, kFirstSectionOffset, end);
  std::erase_if(sections, [type](const Section& section) { return section.type != type; });
  return sections;
}

// Counts how often the last byte of each stripe's payload is read.
class StripeCounter final : public ByteSource {
 public:
  explicit StripeCounter(ByteView file)
      : file_(file), stripes_(page_sections(file, SectionType::stripe)), reads_(stripes_.size()) {}

  std::uint64_t size() const override { return file_.size(); }

  bool refuses_stripes = false;

  std::vector<int> reads() const { return {reads_.begin(), reads_.end()}; }

 private:
  void read_checked(std::uint64_t offset, ByteSpan out) const override {
    for (std::size_t i = 0; i < stripes_.size(); ++i) {
      const std::uint64_t last = stripes_[i].payload_offset + stripes_[i].payload_size - 1;
      if (last < offset || last >= offset + out.size()) continue;
      if (refuses_stripes) throw Error(ErrorKind::io, "the disk is away");
      ++reads_[i];
    }
    std::ranges::copy(file_.subspan(offset, out.size()), out.begin());
  }

  ByteView file_;
  std::vector<Section> stripes_;
  mutable std::vector<std::atomic<int>> reads_;
};

TEST(Groups, HoldAtMostTheirNumberOfPagesAndShrinkTheFile) {
  const std::vector<Page> pages = lettered_pages(7);
  const Bytes grouped = qci_of(pages, in_groups_of(3));
  const Bytes apart = qci_of(pages, in_groups_of(1));
  EXPECT_THAT(links_in(grouped), testing::ElementsAre(0, 1, 1, 0, 1, 1, 0));
  EXPECT_THAT(links_in(apart), testing::Each(0));
  EXPECT_LT(grouped.size(), apart.size());
  EXPECT_TRUE(pages_in(grouped) == pages);
  EXPECT_EQ(qci_of(pages, in_groups_of(3), 3), grouped);
}

TEST(Groups, PassOverGrayAndBlankPages) {
  const std::vector<Page> pages{lettered_page(0), page_with(noise({8, 8, 255})),
                                page_with(Raster({64, 64, 1})), lettered_page(1)};
  const Bytes file = qci_of(pages, in_groups_of(16));
  EXPECT_THAT(links_in(file), testing::ElementsAre(0, 0, 0, 3));
  EXPECT_TRUE(pages_in(file) == pages);
}

TEST(Groups, EndAtAPageThatTheModelWouldExpand) {
  const std::vector<Page> pages{lettered_page(0), page_with(noise({400, 200, 1})),
                                lettered_page(1)};
  const Bytes file = qci_of(pages, in_groups_of(16));
  EXPECT_THAT(links_in(file), testing::Each(0));
  EXPECT_TRUE(pages_in(file) == pages);
}

TEST(Groups, CountTheImagesOfOneDocumentPageOnce) {
  const std::vector<std::uint32_t> document_pages{1, 1, 1, 2, 2, 3, 4, 4, 5};
  const auto info_of = [&](std::size_t i) {
    PageInfo info;
    info.shape = {8, 8, i == 5 ? 255 : 1};
    info.document_page = document_pages[i];
    return info;
  };
  EXPECT_THAT(plan_runs(9, in_groups_of(2), info_of), testing::ElementsAre(0, 5, 6, 9));
}

TEST(Groups, StayWithinTheBoundsOfAReadersMemory) {
  const RasterShape page{8192, 4096, 1};
  GroupExtent extent(10, page);
  EXPECT_FALSE(extent.admits(10 + kMaxGroupSpan, {1, 1, 1}));
  while (extent.admits(extent.last() + 1, page)) extent.add(extent.last() + 1, page);
  EXPECT_EQ(extent.last(), 29U);
}

TEST(Groups, DecodeEachPageOnceWhenAllAreReadOnThreads) {
  const std::vector<Page> pages = lettered_pages(20);
  const Bytes file = qci_of(pages, in_groups_of(4));
  for (const auto& [threads, backwards] : {std::pair{1, false}, {1, true}, {3, false}}) {
    const StripeCounter source(file);
    const Reader reader(source);
    Workers workers(threads);
    workers.in_order(
        pages.size(),
        [&, reverse = backwards](std::size_t i) {
          const std::size_t number = reverse ? pages.size() - 1 - i : i;
          return reader.decode_page(number, workers) == pages[number];
        },
        [](std::size_t i, bool same) { EXPECT_TRUE(same) << i; });
    EXPECT_THAT(source.reads(), testing::Each(1)) << threads << backwards;
  }
}

TEST(Groups, DecodeOnlyWhatOnePageNeedsOnThreads) {
  const Bytes file = qci_of(lettered_pages(7), in_groups_of(3));
  const StripeCounter source(file);
  Workers workers(2);
  EXPECT_TRUE(Reader(source).decode_page(4, workers) == lettered_page(4));
  EXPECT_THAT(source.reads(), testing::ElementsAre(0, 0, 0, 1, 1, 0, 0));
}

TEST(Groups, AreTriedAgainAfterTheSystemRefusedARead) {
  const Bytes file = qci_of(lettered_pages(2), in_groups_of(2));
  StripeCounter source(file);
  const Reader reader(source);
  Workers workers;
  source.refuses_stripes = true;
  EXPECT_EQ(complaint_of([&] { reader.decode_page(1, workers); }), "page 2: the disk is away");
  source.refuses_stripes = false;
  EXPECT_TRUE(reader.decode_page(1, workers) == lettered_page(1));
}

TEST(Groups, MeasureAPageAsItWasCoded) {
  const Bytes file = qci_of(lettered_pages(3), in_groups_of(3));
  const MemorySource source(file);
  Workers workers;
  constexpr int kStripeHeader = 8;
  const auto code_size = page_sections(file, SectionType::stripe)[2].payload_size - kStripeHeader;
  EXPECT_NEAR(Reader(source).measure_page(2, 256, workers).bits(0, 0) / 8, code_size, 2);
}

TEST(Groups, LoseOnlyTheRestOfTheirOwnPagesToDamageOnThreads) {
  const std::vector<Page> pages = lettered_pages(9);
  const Bytes file = qci_of(pages, in_groups_of(3));
  for (const SectionType type : {SectionType::stripe, SectionType::page}) {
    Bytes damaged = file;
    const Section section = page_sections(file, type)[4];
    damaged[section.payload_offset + section.payload_size - 1] ^= 1;
    const MemorySource source(damaged);
    const Reader reader(source);
    const Salvager salvager(source);
    Workers workers(2);
    for (const std::size_t intact : {8, 0, 3, 1, 2, 6, 7}) {
      EXPECT_TRUE(reader.decode_page(intact, workers) == pages[intact]) << intact;
      EXPECT_TRUE(salvager.page(intact, workers).value_or(SalvagedPage{}).page == pages[intact]);
    }
    EXPECT_THAT(complaint_of([&] { reader.decode_page(4, workers); }),
                testing::HasSubstr("checksum"));
    EXPECT_THAT(complaint_of([&] { reader.decode_page(5, workers); }),
                testing::HasSubstr("page 6: it is lost with page 5"));
    EXPECT_THAT(salvager.page(5, workers).value_or(SalvagedPage{}).lost,
                testing::ElementsAre(LostRows{0, 0, 90}));
  }
}

TEST(Groups, DecodeNothingToSalvageAStripeBehindADamagedOne) {
  Bytes file = qci_of(lettered_pages(4), in_groups_of(4));
  const std::vector<Section> stripes = page_sections(file, SectionType::stripe);
  for (const int page : {2, 3}) file[stripes[page].end() - 1] ^= 1;
  const StripeCounter source(file);
  const Salvager salvager(source);
  const int after_the_scan = source.reads()[0];
  Workers workers;
  EXPECT_THAT(salvager.page(3, workers).value().lost, testing::ElementsAre(LostRows{0, 0, 90}));
  EXPECT_EQ(source.reads()[0], after_the_scan);
}

TEST(Groups, GiveTheRowsBeforeACutInALaterPage) {
  Workers workers;
  MemoryStore file;
  Writer writer(file);
  GroupEncoder group;
  std::uint64_t last_stripe_size = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    const CodedPage coded = encode_page(i, lettered_page(i), {}, in_groups_of(3), workers, &group);
    last_stripe_size = coded.sections.back().size();
    writer.add_page(coded);
  }
  const Bytes start = file.read(0, file.size() - last_stripe_size / 5);
  const MemorySource cut(start);
  writer.finish({}, workers);
  ASSERT_EQ(Reader(file).summary(2).planes[0].follows, 1U);
  const SalvagedPage salvaged = Salvager(cut).page(2, workers).value();
  const LostRows kept = salvaged.lost.at(0);
  EXPECT_TRUE(kept.unverified && kept.first == 0 && kept.count >= 30);
  EXPECT_TRUE(std::ranges::equal(salvaged.page.planes[0].view().rows(0, kept.count).data(),
                                 lettered_page(2).planes[0].view().rows(0, kept.count).data()));
}

// Three pages of a group, of which the last claims to follow the page so far back.
Bytes file_with_last_link(std::size_t follows) {
  Workers workers;
  MemoryStore file;
  Writer writer(file);
  GroupEncoder group;
  for (std::size_t i = 0; i < 3; ++i) {
    CodedPage coded = encode_page(i, lettered_page(i), {}, in_groups_of(3), workers, &group);
    const MemorySource first(coded.sections[0]);
    PageHeader header =
        read_page_header(read_payload(first, list_sections(first, 0, first.size())[0]));
    if (i == 2) header.planes[0].follows = follows;
    coded.sections[0] = make_section(SectionType::page, write_page_header(header));
    writer.add_page(coded);
  }
  writer.finish({}, workers);
  return file.take();
}

TEST(Groups, RefuseLinksThatNoEncoderMakes) {
  const auto complaint_with_link = [](std::size_t follows) {
    return complaint_of([&] { pages_in(file_with_last_link(follows)); });
  };
  EXPECT_EQ(complaint_with_link(1), "");
  EXPECT_THAT(complaint_with_link(2), testing::HasSubstr("does not fit the group"));
  EXPECT_THAT(complaint_with_link(3), testing::HasSubstr("cannot follow"));
}

TEST(Groups, SalvageNothingThroughSuchALink) {
  Bytes file = file_with_last_link(2);
  file[page_sections(file, SectionType::stripe)[2].end() - 1] ^= 1;
  const MemorySource source(file);
  Workers workers;
  EXPECT_THAT(Salvager(source).page(2, workers).value().lost,
              testing::ElementsAre(LostRows{0, 0, 90}));
}

}  // namespace
}  // namespace qcodec::test
