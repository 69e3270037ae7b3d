#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "models/bilevel_mix/features.h"
#include "tools/train/bilevel_mix_pages.h"

namespace qcodec::train {

// A decision as the network meets it.
struct Example {
  bilevel_mix::Features features;
  std::uint8_t pel = 0;
  std::uint8_t weight = 1;  // How many like it this one stands for.
};

// Moves a random `count` of the examples to the front, in random order.
void shuffle(std::vector<Example>& examples, std::size_t count, Random& random);

// The table of built-in weights. Every sum is taken in a fixed order and nothing comes from the
// maths library but square roots, so the result is the same on every machine.
Bytes fit_weights(std::vector<Example> examples, int epochs, Random& random);

}  // namespace qcodec::train
