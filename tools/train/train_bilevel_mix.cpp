// Fits a table for bilevel-mix-2:
//
//   qcodec-train-bilevel-mix CORPUS/train TABLE
//
// It takes a few minutes and 4 GB, and gives the same table on every machine.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/common/image_folder.h"
#include "tools/train/bilevel_mix_examples.h"
#include "tools/train/bilevel_mix_filters.h"
#include "tools/train/bilevel_mix_fit.h"
#include "tools/train/bilevel_mix_pages.h"
#include "tools/train/write_table.h"

namespace qcodec::train {
namespace {

// These are kept for choosing the rates of learning.
constexpr std::array<std::string_view, 3> kLeftOut{"libtiff-testfax4", "lept-pageseg4",
                                                   "uspto-00411"};
constexpr int kLargestSide = 3400;
constexpr int kLargestMadeSide = 2200;
constexpr int kHalftonesPerImage = 8;
constexpr int kEpochs = 4;

std::vector<NamedRaster> load_for_fitting(const std::filesystem::path& folder) {
  std::vector<NamedRaster> images = load_images(folder);
  std::erase_if(images,
                [](const NamedRaster& image) { return std::ranges::count(kLeftOut, image.name); });
  return images;
}

// The limits keep a dense page from outweighing the others.
void learn_from_scan(RasterView scan, Random& random, ExampleCollector& collector) {
  const auto start_group = [&](const Raster& page, std::size_t limit) {
    collector.start_group();
    collector.add_page(page.view(), limit);
  };
  start_group(middle_of(scan, kLargestSide, false), 600'000);
  const Raster page = middle_of(scan, kLargestMadeSide, false);
  start_group(middle_of(scan, kLargestMadeSide, true), 150'000);
  start_group(rescanned(page.view(), random.between(0.5F, 0.8F), random), 150'000);

  // A form from a computer and the same filled in; then two scans of them.
  const Raster form = typeset(page.view());
  const Raster filled = filled_in(form.view(), random);
  start_group(form, 50'000);
  collector.add_page(filled.view(), 30'000);
  const float scale = random.between(0.6F, 1);
  start_group(rescanned(form.view(), scale, random), 150'000);
  collector.add_page(rescanned(filled.view(), scale, random).view(), 100'000);
}

Bytes train(const std::filesystem::path& corpus) {
  Random random;
  const std::vector<NamedRaster> scans = load_for_fitting(corpus / "bilevel");
  const std::vector<NamedRaster> drawings = load_for_fitting(corpus / "halftone");
  const std::vector<NamedRaster> photos = load_for_fitting(corpus / "gray");
  const bilevel_mix::DiffusionFilters filters = fit_filters(photos, drawings, random);

  ExampleCollector collector(filters, random);
  for (const NamedRaster& scan : scans) learn_from_scan(scan.raster.view(), random, collector);
  const auto learn_from_halftone = [&](RasterView page, bool mirrored, std::size_t limit) {
    collector.start_group();
    collector.add_page(middle_of(page, kLargestSide, mirrored).view(), limit);
  };
  for (const NamedRaster& drawing : drawings) {
    learn_from_halftone(drawing.raster.view(), false, 350'000);
    learn_from_halftone(drawing.raster.view(), true, 100'000);
  }
  int turn = 0;
  for (const NamedRaster& photo : photos) {
    for (int i = 0; i < kHalftonesPerImage; ++i) {
      const Halftoning method = kHalftonings[turn++ % kHalftonings.size()];
      learn_from_halftone(halftoned(photo.raster.view(), method, random).view(), false, 70'000);
    }
  }

  std::cout << collector.examples().size() << " examples" << std::endl;
  const Bytes weights = fit_weights(std::move(collector.examples()), kEpochs, random);
  Bytes table(sizeof filters + weights.size());
  std::memcpy(table.data(), filters.data(), sizeof filters);
  std::ranges::copy(weights, table.begin() + sizeof filters);
  return table;
}

}  // namespace
}  // namespace qcodec::train

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: qcodec-train-bilevel-mix TRAINING_FOLDER OUTPUT.bin\n";
    return 2;
  }
  return qcodec::write_table(argv[2], [&] { return qcodec::train::train(argv[1]); });
}
