#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "models/bilevel_mix/memory.h"
#include "models/bilevel_mix/network.h"
#include "models/bilevel_mix/page_plan.h"
#include "tools/train/bilevel_mix_fit.h"

namespace qcodec::train {

// Codes pages with the product's own loop, and keeps some of the network's decisions. Some inputs
// are the network's own errors, so one must run: it starts from noise, and learns on from group to
// group.
class ExampleCollector {
 public:
  ExampleCollector(const bilevel_mix::DiffusionFilters& filters, Random& random);

  void start_group();
  void add_page(RasterView page, std::size_t limit);

  std::vector<Example>& examples() { return examples_; }

 private:
  bilevel_mix::DiffusionFilters filters_;
  Random& random_;
  Bytes first_weights_;
  bilevel_mix::PelNetwork network_;
  std::optional<bilevel_mix::Memory> memory_;
  bilevel_mix::GlyphPrototypes prototypes_;
  std::vector<Example> examples_;
};

}  // namespace qcodec::train
