// The choice between `edges` and `template`, and stripes that come and go as changes.

#include "models/bands/model.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "container/checksum.h"
#include "container/section.h"
#include "container/stripe.h"
#include "container/test_files.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

constexpr int kMixedWidth = 1100;

// Round marks of many sizes, about as dense as text.
Raster blots(int height) {
  constexpr int kCell = 30;
  const Raster sizes = test::noise_page({kMixedWidth, height, 255}, 1);
  return test::page_of({kMixedWidth, height, 1}, [&](int x, int y) {
    const int size = sizes.view().sample(x / kCell, y / kCell);
    const int across = 2 * (x % kCell) - kCell + size % 7;
    const int down = 2 * (y % kCell) - kCell + size % 5;
    return across * across + down * down < 2 * size;
  });
}

// Ink, but for a screened halftone in each of these bands.
Raster mixed_page(int height, const std::vector<Band>& halftones, bool inverted = false) {
  const Raster ink = blots(height);
  const Raster screen = test::screened_page(kMixedWidth, height);
  return test::page_of(ink.shape(), [&](int x, int y) {
    const bool inside = std::ranges::any_of(
        halftones, [&](const Band& band) { return y >= band.first && y < band.end(); });
    return (inside ? screen : ink).view().sample(x, y) != inverted;
  });
}

const std::vector<Band> kTwoHalftones = {{110, 110}, {1210, 77}};

ChangeRows changes_of(const Raster& page) {
  ChangeRows changes(page.shape().width);
  changes.append(page.view());
  return changes;
}

std::vector<Band> halftones_on(const Raster& page, const CodingOptions& options = {}) {
  return default_coding(page.view(), {}, options).halftones;
}

Bytes payload_of(const Bytes& section) {
  const MemorySource source(section);
  return read_payload(source, list_sections(source, 0, section.size())[0]);
}

TEST(Bands, HalftonesAreFoundAmongText) {
  EXPECT_EQ(halftones_on(mixed_page(1800, kTwoHalftones)), kTwoHalftones);
  EXPECT_EQ(halftones_on(mixed_page(1800, kTwoHalftones, true)), kTwoHalftones);
  EXPECT_THAT(halftones_on(test::screened_page(500, 300)), testing::ElementsAre(Band{0, 300}));
  EXPECT_THAT(halftones_on(mixed_page(600, {})), testing::IsEmpty());
  EXPECT_THAT(halftones_on(mixed_page(1800, kTwoHalftones), {ModelId::edges, {}}),
              testing::IsEmpty());
}

TEST(Bands, RulingsAreNoHalftone) {
  const Raster ruled =
      test::page_of({1000, 600, 1}, [](int x, int y) { return x % 9 * (y % 50) == 0; });
  EXPECT_THAT(halftones_on(ruled), testing::IsEmpty());
}

TEST(Bands, APageThatIsMostlyHalftoneIsNotCut) {
  EXPECT_THAT(halftones_on(mixed_page(600, {{0, 550}})), testing::ElementsAre(Band{0, 600}));
}

TEST(Bands, APageWithBothIsSmallerThanUnderEitherModel) {
  const std::vector pages = {test::page_with(mixed_page(1800, kTwoHalftones))};
  const Bytes file = test::qci_of(pages);
  EXPECT_EQ(test::pages_in(file), pages);
  EXPECT_LT(file.size(), test::qci_of(pages, {ModelId::edges, {}}).size());
  EXPECT_LT(file.size(), test::qci_of(pages, {ModelId::template16, {}}).size());
}

TEST(Bands, TheHeatMapHasBothInTheirPlaces) {
  const Raster page = mixed_page(1800, kTwoHalftones);
  const Bytes file = test::qci_of({test::page_with(page)});
  const MemorySource source(file);
  Workers workers(1);
  const CostMap costs = Reader(source).measure_page(0, 110, workers);
  std::vector<double> bits(costs.rows());
  double bytes = 0;
  for (int row = 0; row < costs.rows(); ++row) {
    for (int column = 0; column < costs.columns(); ++column) bits[row] += costs.bits(column, row);
    bytes += bits[row] / 8;
  }
  EXPECT_LT(bytes, file.size());
  EXPECT_GT(bytes, file.size() - 150);  // The headers and the template's plan belong to no pel.
  EXPECT_LT(bits[1], std::min(bits[0], bits[2]) / 2);  // A regular screen costs less than ink.
  EXPECT_GT(std::ranges::min(bits), 0);
}

TEST(Bands, AreCutAtStripes) {
  const PlaneCoding coding{.levels = {}, .halftones = kTwoHalftones};
  EXPECT_THAT(coding.halftones_within({0, 110}), testing::IsEmpty());
  EXPECT_THAT(coding.halftones_within({220, 990}), testing::IsEmpty());
  EXPECT_THAT(coding.halftones_within({200, 1020}),
              testing::ElementsAre(Band{0, 20}, Band{1010, 10}));
}

void expect_the_same_from_changes(const Raster& page, const CodingOptions& options) {
  const ChangeRows changes = changes_of(page);
  PlaneCoding coding = default_coding(page.view(), {}, options);
  const PlaneCoding from_changes = default_coding(changes.view(), {}, options);
  EXPECT_EQ(std::tie(coding.model, coding.inverted, coding.levels, coding.halftones),
            std::tie(from_changes.model, from_changes.inverted, from_changes.levels,
                     from_changes.halftones));
  coding.stripe_rows = std::min(coding.stripe_rows, 1250);
  ChangeRows again(page.shape().width);
  Raster pels = test::noise_page(page.shape(), 1);
  for (StripeAddress address; address.stripe < coding.stripe_count(page.shape());
       ++address.stripe) {
    const RasterView rows = coding.stripe(page.view(), address.stripe);
    const Bytes section = encode_stripe(address, rows, coding, true, options.target);
    EXPECT_EQ(
        section,
        encode_stripe(address, band_of(changes.view(), coding.band(page.shape(), address.stripe)),
                      coding, true, options.target));
    const Bytes payload = payload_of(section);
    decode_stripe(payload, address, coding, NewChanges{&again, rows.height}, options.target);
    decode_stripe(payload, address, coding, coding.stripe(pels.span(), address.stripe),
                  options.target);
  }
  EXPECT_TRUE(std::ranges::equal(again.view().data(), changes.view().data()));
  EXPECT_EQ(pels, page);
}

TEST(Bands, ChangesAndRastersGiveTheSameStripes) {
  for (const bool inverted : {false, true}) {
    expect_the_same_from_changes(mixed_page(1800, kTwoHalftones, inverted), {});
    expect_the_same_from_changes(mixed_page(300, {}, inverted), {});
    expect_the_same_from_changes(mixed_page(300, {}, inverted), {ModelId::template16, {}});
  }
  expect_the_same_from_changes(mixed_page(1800, kTwoHalftones), {{}, CoderId::skew});
  expect_the_same_from_changes(test::screened_page(500, 300), {});
  expect_the_same_from_changes(test::noise_page({300, 300, 1}, 1), {});
}

TEST(Bands, TheCheckCoversEdgesAndHalftones) {
  const Raster page = mixed_page(300, {{110, 110}});
  const std::vector<Band> halftones = {{110, 110}};
  const ModelSettings settings = {
      .coder = CoderId::q5, .halftones = halftones, .checksum = checksum};
  const OwnCheck check = encode_bands(page.view(), settings).check;
  for (const int y : {0, 150, 299}) {
    Raster other = page;
    other.span().set_sample(5, y, 1 - page.view().sample(5, y));
    EXPECT_NE(encode_bands(other.view(), settings).check, check);
  }
}

TEST(Bands, ThatOverlapOrLeaveTheStripeAreDamage) {
  const auto complaint = [](const Bytes& code) {
    CostMap costs(8, 10, 8);
    return test::complaint_of([&] {
      measure_bands(Raster({8, 10}).view(), code, {CoderId::q5}, costs);
    });
  };
  EXPECT_EQ(complaint({2, 0, 5, 5, 5, 0}), "");
  EXPECT_EQ(complaint({2, 0, 5, 4, 5, 0}), "first row of a halftone 4 is out of range");
  EXPECT_EQ(complaint({1, 6, 5, 0}), "height of a halftone 5 is out of range");
  EXPECT_EQ(complaint({1, 0, 10, 1, 0}), "a stripe of halftones alone has code for edges");
}

}  // namespace
}  // namespace qcodec
