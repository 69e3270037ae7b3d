#pragma once

#include <vector>

#include "container/model_table.h"
#include "container/options.h"

namespace qcodec::fuzz {

inline std::vector<CodingOptions> mixing_codings() {
  std::vector<CodingOptions> codings(2);
  codings[0].best = codings[1].best = true;
  codings[1].matching = false;
  return codings;
}

// The default, and each model that can be named on each coder.
inline std::vector<CodingOptions> quick_codings(bool bilevel) {
  std::vector<CodingOptions> codings(1);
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
