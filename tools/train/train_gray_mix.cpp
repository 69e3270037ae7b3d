// Fits the weights that gray-mix's network starts from.
//
//   qcodec-train-gray-mix models/tables/gray_mix_weights.bin CORPUS/train/gray CORPUS/train/deep
//
// The network learns here just as it does while coding, but from the shuffled pels of many images.
// All of it is integer arithmetic, so every machine gives the same table.

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "models/gray_mix/distribution.h"
#include "models/gray_mix/forecaster.h"
#include "models/gray_mix/network.h"
#include "models/raster/levels.h"
#include "models/raster/samples.h"
#include "tools/common/image_folder.h"
#include "tools/train/gray_mix_crops.h"
#include "tools/train/write_table.h"

namespace qcodec::gray_mix {
namespace {

constexpr int kCrops = 700;
constexpr int kLessonsPerCrop = 96 << 10;
constexpr int kFirstRate = 240;
constexpr std::size_t kPoolSize = 3 << 19;
constexpr int kFirstCrops = 48;
constexpr std::size_t kHeldOutEvery = 7;

struct Example {
  Inputs inputs;
  Guess guess;
  int sample;
  int max_sample;
};

// Closes the gaps between levels, as the container mostly does before the model sees a plane.
Raster pack(const NamedRaster& image) {
  const RasterView plane = image.raster.view();
  if (plane.bilevel()) throw std::runtime_error(image.name + " is not a gray image");
  std::vector<bool> used(plane.max_sample + 1);
  with_samples(plane, [&](auto samples) {
    for (const int sample : samples) used[sample] = true;
  });
  Levels levels;
  for (int level = 0; level <= plane.max_sample; ++level) {
    if (used[level]) levels.push_back(level);
  }
  if (levels.size() < 3) throw std::runtime_error(image.name + " is not a gray image");
  Raster packed({plane.width, plane.height, static_cast<int>(levels.size()) - 1});
  pack_levels(plane, levels, packed.span());
  return packed;
}

// A sample of the pels of many crops. New ones push out old ones at random.
class Pool {
 public:
  void add_crop(const std::vector<Raster>& images, Dice& dice) {
    const Raster& image = images[dice.roll(static_cast<int>(images.size()))];
    const Raster altered = random_crop(image.view(), dice);
    const RasterView crop = altered.view();
    const auto forecaster = Forecaster::create(best_vector_target());
    forecaster->start_tile(crop.shape());
    for (int y = 0; y < crop.height; ++y) {
      for (int x = 0; x < crop.width; ++x) {
        const int sample = crop.sample(x, y);
        if (sample == forecaster->obvious().sample) {
          forecaster->skip(sample);
          continue;
        }
        const Forecast& forecast = forecaster->forecast();
        // Early rows, where the predictors have hardly learned, are a small part of a real page.
        if (dice.roll(2 * crop.height) < y + 16) {
          add({forecast.inputs, forecast.guess, sample, crop.max_sample}, dice);
        }
        forecaster->learn(sample);
      }
    }
  }

  const std::vector<Example>& examples() const { return examples_; }
  const Example& draw(Dice& dice) const {
    return examples_[dice.roll(static_cast<int>(examples_.size()))];
  }

 private:
  void add(const Example& example, Dice& dice) {
    if (examples_.size() < kPoolSize) {
      examples_.push_back(example);
    } else {
      examples_[dice.roll(kPoolSize)] = example;
    }
  }

  std::vector<Example> examples_;
};

Bytes random_weights(Dice& dice) {
  constexpr int kReach = 600;
  Bytes table(Network::kWeights * sizeof(Network::TableEntry));
  for (std::size_t i = 0; i < table.size(); i += sizeof(Network::TableEntry)) {
    const auto value = static_cast<std::int16_t>(dice.roll(2 * kReach + 1) - kReach);
    store_little_endian(&table[i], Network::TableEntry{value, 8 * 32});
  }
  return table;
}

void learn_from(const Pool& pool, int rate, Network& network, Dice& dice) {
  std::array<Example, 64> lessons{};  // Fetched together, so that their cache misses overlap.
  for (int done = 0; done < kLessonsPerCrop; done += lessons.size()) {
    for (Example& lesson : lessons) lesson = pool.draw(dice);
    for (const Example& lesson : lessons) {
      const Distribution distribution(network.evaluate(lesson.inputs), lesson.guess,
                                      lesson.max_sample);
      network.learn(distribution.gradients(lesson.sample), rate);
    }
  }
}

double bits_per_pel(const std::vector<Example>& examples, Network& network) {
  double bits = 0;
  for (const Example& example : examples) {
    const Distribution distribution(network.evaluate(example.inputs), example.guess,
                                    example.max_sample);
    const auto mass = [&](int first, int last) {
      return static_cast<double>(distribution.mass_below(last + 1) -
                                 distribution.mass_below(first));
    };
    bits += std::log2(mass(0, example.max_sample) / mass(example.sample, example.sample));
  }
  return bits / static_cast<double>(examples.size());
}

Bytes train(const std::vector<Raster>& images, const std::vector<Raster>& held_out) {
  Dice dice;
  Pool checks;
  Pool pool;
  for (int i = 0; i < kFirstCrops; ++i) pool.add_crop(images, dice);
  for (int i = 0; i < kFirstCrops / 3; ++i) checks.add_crop(held_out, dice);
  const auto network = Network::create(random_weights(dice), best_vector_target());
  for (int crop = 1; crop <= kCrops; ++crop) {
    pool.add_crop(images, dice);
    learn_from(pool, 1 + kFirstRate * (kCrops - crop) / kCrops, *network, dice);
    if (crop % (kCrops / 4) == 0) {
      std::cout << "crop " << crop << " of " << kCrops << ": "
                << bits_per_pel(checks.examples(), *network) << " bits a pel on the images held out"
                << std::endl;
    }
  }
  return network->weight_table();
}

Bytes train_on(std::span<char*> folders) {
  std::vector<Raster> images;
  std::vector<Raster> held_out;
  for (const char* folder : folders) {
    for (const auto& image : load_images(folder)) {
      const bool hold = (images.size() + held_out.size()) % kHeldOutEvery == 1;
      (hold ? held_out : images).push_back(pack(image));
    }
  }
  if (held_out.empty()) throw std::runtime_error("training needs at least two images");
  return train(images, held_out);
}

}  // namespace
}  // namespace qcodec::gray_mix

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "usage: qcodec-train-gray-mix TABLE FOLDER...\n";
    return 2;
  }
  return qcodec::write_table(argv[1], [&] {
    return qcodec::gray_mix::train_on({argv + 2, argv + argc});
  });
}
