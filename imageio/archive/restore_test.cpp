// What an archive relies on: proof without the original, damage contained, and size no obstacle.

#include "imageio/restore/restore.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>

#include "container/writer.h"
#include "imageio/archive/qci_pages.h"
#include "imageio/archive/salvaged_pages.h"
#include "imageio/base/printable.h"
#include "imageio/base/sha256.h"
#include "imageio/os/file.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {
namespace {

using testing::Contains;
using testing::HasSubstr;

std::string verification_error(ByteView qci) {
  Workers workers;
  const MemorySource file(qci);
  return error_of([&] { verify(Reader(file), workers); });
}

class CountingSource final : public ByteSource {
 public:
  explicit CountingSource(ByteView bytes) : source_(bytes) {}

  std::uint64_t size() const override { return source_.size(); }
  std::uint64_t take_count() const { return count_.exchange(0); }

 private:
  void read_checked(std::uint64_t offset, ByteSpan destination) const override {
    count_ += destination.size();
    source_.read(offset, destination);
  }

  MemorySource source_;
  mutable std::atomic<std::uint64_t> count_ = 0;
};

TEST(Restore, Sha256IsTheStandardOne) {
  EXPECT_EQ(to_hex(sha256(MemorySource(to_bytes("abc")))),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(Restore, VerifyCatchesEveryFlipAndTruncation) {
  const Page page = drawn_page(24, 12);
  for (Bytes qci : {Trip(write_tiff({{page, 4}, {drawn_page(6, 4, 255), 5}})).qci,
                    Trip(write_png(page)).qci, Trip(to_bytes("P1 1 1 0"), {}).qci}) {
    ASSERT_EQ(verification_error(qci), "no error");
    for (std::size_t bit = 0; bit < 8 * qci.size(); ++bit) {
      qci[bit / 8] ^= 1 << bit % 8;
      ASSERT_NE(verification_error(qci), "no error") << "bit " << bit;
      qci[bit / 8] ^= 1 << bit % 8;
    }
    for (std::size_t size = 0; size < qci.size(); ++size) {
      ASSERT_NE(verification_error(ByteView(qci).first(size)), "no error") << "size " << size;
    }
  }
}

// Sound checksums prove only that the .qci is as it was written.
TEST(Restore, VerifyChecksTheHashesToo) {
  for (const Bytes& source :
       {write_tiff({{drawn_page(24, 12), 4}}), write_png(drawn_page(24, 12))}) {
    const Trip trip(source);
    const MemorySource file(trip.qci);
    const Reader reader(file);
    Workers workers;
    MemoryStore forged;
    Writer writer(forged);
    writer.add_page(encode_page(0, trip.page(), reader.recipe(0), {}, workers));
    Bytes rest = reader.rest().read(0, reader.rest().size());
    rest.back() ^= 1;
    writer.add_rest(rest, workers);
    writer.finish(reader.source(), workers);
    EXPECT_THAT(verification_error(forged.bytes()), HasSubstr("SHA-256"));
  }
}

TEST(Restore, TheCheckAfterEncodingNoticesAPageThatDiffers) {
  struct Fickle final : PageSource {
    std::size_t page_count() const override { return 1; }
    PageInfo info(std::size_t /*number*/) const override { return drawn_page(9, 9).info; }
    Page page(std::size_t /*number*/, Workers& /*workers*/) const override {
      return drawn_page(9, 9, 1, ++calls);
    }
    mutable unsigned calls = 0;
  };
  Workers workers;
  MemoryStore output;
  EXPECT_EQ(error_of([&] { encode_pages(Fickle(), output, {}, workers); }),
            "the check after encoding failed: page 1 differs");
}

TEST(Restore, TheBytesModelTakesAnyFile) {
  EncodeOptions options;
  options.coding.model = ModelId::bytes;
  const Page page = drawn_page(300, 40);
  for (const Bytes& source : {Bytes(), to_bytes("II*\0 broken"), Bytes(5000, 'a')}) {
    const Trip trip(source, options);
    EXPECT_TRUE(trip.same_file());
    EXPECT_LT(trip.qci.size(), 200U);
  }
  EXPECT_TRUE(Trip(write_netpbm(page), options).page() == page);
}

// A .qci of a page with this recipe, whose checksums all hold.
Bytes forge(const Page& page, const Bytes& recipe, Format format = Format::tiff) {
  Workers workers;
  MemoryStore qci;
  Writer writer(qci);
  writer.add_page(encode_page(0, page, recipe, {}, workers));
  writer.finish({static_cast<std::uint8_t>(format), Promise::same_file, 1 << 30}, workers);
  return qci.take();
}

TEST(Restore, WhatOnlyALaterReleaseKnowsIsNotCalledDamage) {
  const Page page = drawn_page(8, 8);
  EXPECT_EQ(verification_error(forge(page, {0, 1, 99, 0, 8, 1, 0, 1, 0, 0})),
            "compression 99 needs a newer qcodec");
  EXPECT_EQ(verification_error(forge(page, {0xE8, 0x07})), "recipe kind 1000 needs a newer qcodec");
  EXPECT_EQ(verification_error(forge(page, {}, Format{200})),
            "source format 200 needs a newer qcodec");
}

TEST(Restore, AScanOfAPdfHasOnlyPdfsCompressions) {
  for (const std::uint8_t compression : {1, 2, 3, 4, 8, 9}) {
    const Bytes recipe = {0, 1, compression, 0, 8, 1, 0, 1, 0, 0};
    EXPECT_EQ(verification_error(forge(drawn_page(8, 8), recipe, Format::pdf)),
              "a scan has a compression that PDF lacks");
  }
}

TEST(Restore, TheNumberOfStripsIsCheckedBeforeTheyAreListed) {
  constexpr int kStrips = 250'000;
  Bytes recipe = {0, 1, 0, 0, 1, 0x90, 0xA1, 0x0F};  // Strips of one row, and their number.
  recipe.resize(recipe.size() + 4 * kStrips);
  const auto error_with = [&](int height) {
    const Bytes qci = forge(drawn_page(8, height), recipe);
    const MemorySource file(qci);
    Workers workers;
    return error_of([&] { verify(Reader(file, {.limits = {1 << 20}}), workers); });
  };
  EXPECT_EQ(error_with(8), "a page does not fit its recipe");
  EXPECT_EQ(error_with(kStrips), "a page has 250000 strips; raise `max_memory`");
}

TEST(Restore, AStoredFileIsStillDescribed) {
  EncodeOptions options;
  options.exact = true;
  const Trip trip(write_png(noise_page(40, 30, 255)), options);
  const MemorySource file(trip.qci);
  const Description description = describe(Reader(file));
  EXPECT_TRUE(description.stored);
  ASSERT_EQ(description.pages.size(), 1U);
  EXPECT_TRUE(description.pages[0].info.shape == (RasterShape{40, 30, 255}));
  EXPECT_TRUE(description.pages[0].info.is_carried());
}

TEST(Restore, SalvageListsWhatIsMissing) {
  const std::vector<Page> pages = {drawn_page(200, 100), drawn_page(200, 100, 1, 2),
                                   drawn_page(200, 100, 1, 3)};
  Bytes qci = Trip(write_tiff({{pages[0], 4}, {pages[1], 4}, {pages[2], 4}})).qci;
  Workers workers;
  qci[qci.size() / 2] ^= 4;
  {
    const MemorySource file(qci);
    const Salvager salvager(file);
    const SalvagedPages salvaged(salvager, workers);
    EXPECT_THAT(salvaged.missing(), testing::Each(testing::StartsWith("page 2: rows ")));
    EXPECT_THAT(salvaged.missing(), Contains(HasSubstr(" to 100 are ")));
    ASSERT_EQ(salvaged.page_count(), 3U);
    EXPECT_TRUE(salvaged.page(2, workers) == pages[2]);
  }
  const MemorySource start(ByteView(qci).first(qci.size() / 2));
  const Salvager salvager(start);
  const SalvagedPages salvaged(salvager, workers);
  EXPECT_THAT(salvaged.missing(), Contains(HasSubstr("the index is lost")));
  EXPECT_TRUE(salvaged.page(0, workers) == pages[0]);
}

TEST(Restore, TenThousandPagesAreReadInProportion) {
  const auto bytes_read = [](std::size_t count) {
    const Bytes tiff = write_raw_tiff(std::vector(count, raw_page(8, 1, 1, 1, {{0x5A}})));
    const CountingSource source(tiff);
    EncodeOptions options;
    options.coding.model = ModelId::seven_pel;
    Workers workers(2);
    MemoryStore qci;
    EXPECT_EQ(encode_file(source, qci, options, workers).coded_pages, count);

    const CountingSource file(qci.bytes());
    const Reader reader(file);
    const auto pages = open_pages(reader);
    file.take_count();
    EXPECT_EQ(pages->page(count - 1, workers).planes[0].view().row(0)[0], 0x5A);
    EXPECT_LT(file.take_count(), 500U);
    return source.take_count();
  };
  EXPECT_LT(bytes_read(10'000), 11 * bytes_read(1000));
}

TEST(Restore, A400MegapelPageWorksByDefault) {
  // In G4: a short black run in the first row, and three set bits for each row that repeats it.
  const Bytes code = join({from_bits("001 1011 011 111111"), Bytes(7500, 0xFF)});
  EncodeOptions options;
  options.coding.model = ModelId::template16;
  options.verify = false;
  const Trip trip(write_raw_tiff({raw_page(20'000, 20'000, 1, 4, {code})}), options, 2);
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
}

class PublicSamples : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(folder_)) GTEST_SKIP() << "the corpus is not there";
  }

  void for_each_file(const char* set, const std::function<void(const Bytes&)>& test) const {
    for (const auto& entry : std::filesystem::directory_iterator(folder_ / set)) {
      SCOPED_TRACE(entry.path().filename().string());
      const FileSource file(entry.path());
      test(file.read(0, file.size()));
    }
  }

  static void expect_exact(const Bytes& source) {
    EncodeOptions options;
    options.verify = false;
    const Trip trip(source, options);
    EXPECT_TRUE(trip.same_file());
    EXPECT_LE(trip.qci.size(), source.size() + 256);
  }

  const Path folder_ = QCODEC_CORPUS_DIR "/formats";
};

TEST_F(PublicSamples, TiffsReturnAndAgreeWithLibtiff) {
  int faxes = 0;
  int faxes_coded_and_same = 0;
  for_each_file("tiff", [&](const Bytes& source) {
    const Trip trip(source, {});
    EXPECT_TRUE(trip.same_file());
    if (const int compression = tiff_tag(source, 259); compression == 3 || compression == 4) {
      ++faxes;
      faxes_coded_and_same += trip.same_file() && trip.all_coded();
    }
    const bool plain_strips = tiff_tag(source, 322) == 0 && tiff_tag(source, 277) <= 1;
    if (!plain_strips || !trip.report.notices.empty()) return;
    const std::vector<Page> pages = read_tiff(trip.restored);
    for (std::size_t i = 0; i < pages.size(); ++i)
      EXPECT_TRUE(trip.page(i).planes == pages[i].planes);
  });
  EXPECT_GE(faxes_coded_and_same, 0.9 * faxes);
}

TEST_F(PublicSamples, InvalidPngsAreRefused) {
  for_each_file("png-invalid",
                [](const Bytes& source) { EXPECT_THAT(encoding_error(source), HasSubstr("PNG")); });
}

}  // namespace
}  // namespace qcodec::sources
