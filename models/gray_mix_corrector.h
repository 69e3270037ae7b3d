#pragma once

// Corrects the odds of each halving from what happened before in the same context.
//
// A smooth distribution cannot know that some samples never occur, that a pel repeats a neighbour
// exactly, or that a dither follows one shade with another. Tallies can. A context keeps how often
// the upper half was taken, and how often the distribution expected it to be. Where the two agree,
// as in a photograph, it has nothing to add, and the mixer learns to leave the odds alone.

#include <memory>

#include "models/gray_mix_forecaster.h"
#include "models/raster.h"
#include "models/vector_target.h"

namespace qcodec::gray_mix {

// The question whether a sample is at least `middle`, when it is within `half` of it.
struct Halving {
  int middle;
  int half;  // A power of two. The lower half starts at middle - half.
};

class Corrector {
 public:
  static constexpr int kMaxOdds = 20 * 256;

  static std::unique_ptr<Corrector> create(const RasterShape& stripe, VectorTarget target);

  virtual ~Corrector() = default;

  // The forecast must last until the pel is known.
  virtual void start_pel(const Forecast& forecast) = 0;

  // Odds are those of the upper half, as Q8 logits within kMaxOdds.
  virtual int correct(Halving halving, int odds) = 0;

  // Takes the answer to the halving last corrected.
  virtual void learn(bool upper) = 0;
};

}  // namespace qcodec::gray_mix
