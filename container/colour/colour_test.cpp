#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "container/page_header.h"
#include "container/repair/salvage.h"
#include "container/test_files.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Red and blue are `gain` 256ths of green, which is noisy, and are tinted by slopes.
Page scan_like(const RasterShape& shape, int gain = 256) {
  const Raster noise = test::noise_page({shape.width, shape.height, shape.max_sample / 2}, 1);
  const auto plane = [&](int its_gain, int across, int down) {
    return test::page_of(shape, [&](int x, int y) {
      return noise.view().sample(x, y) * its_gain / 256 +
             (across * x + down * y) / 16 % (shape.max_sample / 8 + 1);
    });
  };
  return test::rgb_page({plane(gain, 1, 0), plane(256, 0, 0), plane(gain, 0, 1)});
}

std::vector<Section> sections_in(ByteView file) {
  return list_sections(MemorySource(file), kFirstSectionOffset, file.size() - 4);
}

PageHeader first_header(ByteView file) {
  return read_page_header(read_payload(MemorySource(file), sections_in(file)[0]));
}

TEST(ColourPage, EveryKindReturnsWithTheSameBytesOnEveryTarget) {
  std::mt19937 random(1);
  for (const Channels& channels :
       {Channels{ColourSpace::rgb}, Channels{ColourSpace::rgb, Channel::premultiplied_alpha},
        Channels{ColourSpace::cmyk}, Channels::foreign(2), Channels::foreign(4)}) {
    for (const int max_sample : {1, 2, 100, 255, 1000, 65535}) {
      Page page;
      page.info.shape = {1 + static_cast<int>(random() % 90), 1 + static_cast<int>(random() % 20),
                         max_sample};
      page.info.channels = channels;
      while (page.planes.size() < channels.size()) {
        page.planes.push_back(random() % 4 == 0 ? test::noise_page(page.info.shape, random())
                                                : test::shaded_page(page.info.shape, random() % 2));
      }
      const Bytes file = test::qci_of({page});
      for (const VectorTarget target : supported_vector_targets()) {
        EXPECT_TRUE(test::pages_in(file, {{}, target}).at(0) == page);
        EXPECT_EQ(test::qci_of({page}, {.model = {}, .coder = {}, .target = target}), file);
      }
    }
  }
}

TEST(ColourPage, BytesDoNotDependOnThreads) {
  const Page page = scan_like({700, 200, 255});
  const Bytes file = test::qci_of({page}, {}, 3);
  EXPECT_EQ(test::qci_of({page}), file);
  EXPECT_TRUE(test::pages_in(file).at(0) == page);
}

TEST(ColourPage, SharedDetailIsPaidForOnce) {
  for (const int gain : {256, 170}) {
    for (const int max_sample : {255, 65535}) {
      const Page page = scan_like({200, 100, max_sample}, gain);
      const std::size_t green = test::qci_of({test::page_with(page.planes[1])}).size();
      const Bytes file = test::qci_of({page});
      EXPECT_LT(file.size(), gain == 256 ? green * 5 / 4 : 2 * green) << gain << " " << max_sample;
      EXPECT_TRUE(test::pages_in(file).at(0) == page);
    }
  }
}

TEST(ColourPage, EightBitsSpreadOverSixteenCostNoMore) {
  const Page narrow = scan_like({200, 100, 255}, 170);
  std::vector<Raster> planes(3);
  for (int i = 0; i < 3; ++i) {
    planes[i] = test::page_of({200, 100, 65535}, [&](int x, int y) {
      return 257 * narrow.planes[i].view().sample(x, y);
    });
  }
  const Page wide = test::rgb_page(planes);
  const Bytes file = test::qci_of({wide});
  EXPECT_TRUE(test::pages_in(file).at(0) == wide);
  EXPECT_LT(file.size(), test::qci_of({narrow}).size() * 105 / 100);
}

TEST(ColourPage, BestReturnsAndTheHeatMapHasEveryPlane) {
  const Page page = scan_like({60, 40, 255}, 170);
  const Bytes file = test::qci_of({page}, {.model = {}, .coder = {}, .best = true});
  EXPECT_TRUE(test::pages_in(file).at(0) == page);

  const Bytes plain = test::qci_of({page}, {ModelId::gray, CoderId::q6});
  const MemorySource source(plain);
  Workers workers;
  EXPECT_NEAR(Reader(source).measure_page(0, 60, workers).bits(0, 0) / 8, plain.size() - 100.0, 50);
}

TEST(ColourPage, TheTransformIsAsSpecified) {
  const colour::Transform transform = {{.plane = 1},
                                       {.plane = 2, .weights = {384}, .bias = -128},
                                       {.plane = 0, .weights = {-64, 256}}};
  const auto row = [](std::vector<int> samples) {
    return test::page_of({3, 1, 255}, [&](int x, int) { return samples[x]; });
  };
  const std::vector planes = {row({10, 0, 255}), row({20, 200, 0}), row({30, 5, 250})};
  Raster scratch;
  // The predictions of blue are 29, 255 and 0. Those of red are 25, 0 and 250.
  EXPECT_EQ(Raster(colour::apply(transform, planes, 2, scratch, best_vector_target())),
            row({129, 134, 122}));
  EXPECT_EQ(Raster(colour::apply(transform, planes, 0, scratch, best_vector_target())),
            row({113, 128, 133}));
}

TEST(ColourPage, AHeaderThatContradictsItselfIsDamage) {
  const PageHeader sound = first_header(test::qci_of({scan_like({40, 30, 255})}));
  const auto complaint = [&](auto change) {
    PageHeader header = sound;
    change(header);
    return test::complaint_of([&] { read_page_header(write_page_header(header)); });
  };
  EXPECT_EQ(complaint([](PageHeader&) {}), "");
  EXPECT_THAT(complaint([](PageHeader& header) { header.transform.pop_back(); }),
              HasSubstr("does not suit"));
  EXPECT_THAT(
      complaint([](PageHeader& header) { header.transform[1].plane = header.transform[0].plane; }),
      HasSubstr("does not suit"));
  EXPECT_THAT(complaint([](PageHeader& header) { header.info.channels.extra = Channel::black; }),
              HasSubstr("do not go together"));
}

TEST(ColourPage, SalvageGuessesALostColourAndWhitensWithoutTheFirst) {
  const Page page = scan_like({200, 100, 255});
  const Bytes file = test::qci_of({page});
  const colour::Transform transform = first_header(file).transform;
  const auto salvaged_without = [&](int plane) {
    const Section stripe = sections_in(file)[1 + plane];
    Bytes damaged = file;
    std::fill_n(&damaged[stripe.offset], stripe.payload_size, 0);
    const MemorySource source(damaged);
    Workers workers;
    return Salvager(source).page(0, workers).value();
  };

  const SalvagedPage guessed = salvaged_without(transform[1].plane);
  EXPECT_THAT(guessed.lost, ElementsAre(LostRows{.count = 100, .estimated = true}));
  EXPECT_EQ(guessed.page.planes[transform[0].plane], page.planes[transform[0].plane]);
  for (int plane = 0; plane < 3; ++plane) {
    for (int x = 0; x < 200; ++x)
      EXPECT_NEAR(guessed.page.planes[plane].view().sample(x, 50),
                  page.planes[plane].view().sample(x, 50), 16);
  }

  const SalvagedPage blank = salvaged_without(transform[0].plane);
  EXPECT_THAT(blank.lost, ElementsAre(LostRows{.count = 100}));
  for (const Raster& plane : blank.page.planes)
    EXPECT_EQ(std::ranges::min(plane.view().data()), 255);
}

}  // namespace
}  // namespace qcodec
