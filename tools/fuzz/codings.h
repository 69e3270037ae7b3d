#pragma once

#include <vector>

#include "container/model_table.h"
#include "container/options.h"

namespace qcodec::fuzz {

// Every way to code a page: the default, `best`, and each model that can be named on each coder.
inline std::vector<CodingOptions> all_codings(bool bilevel) {
  std::vector<CodingOptions> codings(3);
  codings[1].best = codings[2].best = true;
  codings[2].matching = false;
  for (const ModelId model :
       {ModelId::edges, ModelId::seven_pel, ModelId::template16, ModelId::gray}) {
    if (image_model(model).bilevel != bilevel) continue;
    for (const CoderId coder : coders_of(model)) {
      codings.emplace_back();
      codings.back().model = model;
      codings.back().coder = coder;
    }
  }
  return codings;
}

}  // namespace qcodec::fuzz
