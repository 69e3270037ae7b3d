#pragma once

// Corrects the odds of each halving from what happened before in the same context.
//
// A smooth distribution cannot know that some samples never occur, that a pel repeats a neighbour
// exactly, or that a dither follows one shade with another. Tallies can. A context keeps how often
// the upper half was taken, and how often the distribution expected it to be. Where the two agree,
// as in a photograph, it has nothing to add, and the mixer learns to leave the odds alone.

#include <memory>

#include "models/cpu/vector_target.h"
#include "models/gray_mix/forecaster.h"
#include "models/raster/raster.h"

namespace qcodec::gray_mix {

// The question whether a sample is at least `middle`, when it is within `half` of it.
struct Halving {
  int middle;
  int half;  // A power of two. The lower half starts at middle - half.
};

class Corrector {
 public:
  static std::unique_ptr<Corrector> create(const RasterShape& stripe, VectorTarget target);

  virtual ~Corrector() = default;

  virtual void start_pel(const Forecast& forecast) = 0;

  // What to add to the odds of the upper half, which are a Q8 logit of at most 20 either way.
  virtual int correct(Halving halving, int odds) = 0;

  // Takes the answer to the halving last corrected, and its Q15 probability before and after.
  virtual void learn(bool upper, int expected, int corrected) = 0;
};

}  // namespace qcodec::gray_mix
