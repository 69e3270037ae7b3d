#pragma once

// What the model shows its network, kept block by block with the right answers.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "models/jpeg/coefficients.h"
#include "models/jpeg/design.h"
#include "models/jpeg/model.h"

namespace qcodec::jpeg::training {

// A step's words are its inputs, its base, and for each coefficient these: its terms, its sizes,
// and the pair of its value and its quantiser.
inline int coefficient_words(const Design& design) { return design.terms() + design.sizes() + 1; }

inline int words_of(const Design& design, const Step& step) {
  return step.inputs + 1 + step.count * coefficient_words(design);
}

struct Example {
  std::int32_t start;  // Among the words.
  int length;          // The steps that have values. The next, if any, says that the block ends.
};

struct Examples {
  Design design;
  std::vector<Example> blocks = {};
  std::vector<std::int32_t> words = {};
};

// Adds the active blocks of the slab's first component, or of its later ones, whichever the design
// is for.
void add_examples(const Slab& slab, Model model, Examples& examples);

}  // namespace qcodec::jpeg::training
