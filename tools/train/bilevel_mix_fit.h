#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/bilevel_mix/features.h"
#include "models/raster/raster.h"
#include "tools/train/bilevel_mix_pages.h"

namespace qcodec::train {

// A pel as the network meets it.
struct Example {
  bilevel_mix::Features features;
  std::uint8_t pel = 0;
  std::uint8_t weight = 1;  // How many like it this one stands for.
};

// Codes the page with the product's own loop, and keeps at most `limit` of the network's pels.
void collect_examples(RasterView page, std::size_t limit, Random& random,
                      std::vector<Example>& examples);

// The table of built-in weights. Every sum is taken in a fixed order and nothing comes from the
// maths library but square roots, so the result is the same on every machine.
Bytes fit_weights(std::vector<Example> examples, int epochs, Random& random);

}  // namespace qcodec::train
