// Fits the built-in weights of bilevel-mix:
//
//   qcodec-train-bilevel-mix CORPUS/train models/tables/bilevel_mix.bin
//
// It takes a few minutes and 3 GB, and gives the same table on every machine.

#include <cstddef>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <utility>
#include <vector>

#include "tools/common/image_folder.h"
#include "tools/train/bilevel_mix_fit.h"
#include "tools/train/bilevel_mix_pages.h"

namespace qcodec::train {
namespace {

constexpr const char* kLeftOut = "libtiff-testfax4.tiff";  // The released table is without it.
constexpr int kLargestSide = 3400;
constexpr int kHalftonesPerImage = 7;
constexpr int kEpochs = 3;
constexpr std::size_t kRoomForExamples = 36'000'000;

// The limits keep a dense page from outweighing the others.
void learn_from_scan(RasterView scan, Random& random, std::vector<Example>& examples) {
  const auto collect = [&](const Raster& page, std::size_t limit) {
    collect_examples(page.view(), limit, random, examples);
  };
  const Raster page = middle_of(scan, kLargestSide, false);
  collect(page, 600'000);
  collect(middle_of(scan, kLargestSide, true), 200'000);
  collect(rescanned(page.view(), random.between(0.5F, 0.8F), random), 200'000);
  const Raster clean = typeset(page.view());
  collect(clean, 60'000);
  collect(rescanned(clean.view(), random.between(0.6F, 1), random), 200'000);
}

Bytes train(const std::filesystem::path& corpus) {
  Random random;
  std::vector<Example> examples;
  examples.reserve(kRoomForExamples);
  for (const std::filesystem::path& file : files_in(corpus / "bilevel")) {
    if (file.filename() == kLeftOut) continue;
    for (const NamedRaster& scan : load_images(file))
      learn_from_scan(scan.raster.view(), random, examples);
  }
  int method = 0;
  for (const NamedRaster& gray : load_images(corpus / "gray")) {
    for (int i = 0; i < kHalftonesPerImage; ++i) {
      const Raster halftone = halftoned(gray.raster.view(), method++, random);
      collect_examples(middle_of(halftone.view(), kLargestSide, false).view(), 70'000, random,
                       examples);
    }
  }
  std::cout << examples.size() << " examples" << std::endl;
  return fit_weights(std::move(examples), kEpochs, random);
}

}  // namespace
}  // namespace qcodec::train

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: qcodec-train-bilevel-mix TRAINING_FOLDER TABLE\n";
    return 2;
  }
  try {
    const qcodec::Bytes table = qcodec::train::train(argv[1]);
    std::ofstream file(argv[2], std::ios::binary);
    file.write(reinterpret_cast<const char*>(table.data()),
               static_cast<std::streamsize>(table.size()));
    if (!file.flush()) throw std::runtime_error("cannot write the table");
  } catch (const std::exception& error) {
    std::cerr << "qcodec-train-bilevel-mix: " << error.what() << '\n';
    return 1;
  }
}
