#pragma once

#include <memory>

#include "codec/compiler.h"
#include "models/cpu/vector_target.h"
#include "models/gray_mix/canvas.h"
#include "models/gray_mix/distribution.h"
#include "models/gray_mix/match.h"
#include "models/gray_mix/network.h"
#include "models/raster/raster.h"

namespace qcodec::gray_mix {

// All that the pels before it say about a pel.
struct Forecast {
  alignas(64) Neighbourhood pels;
  alignas(64) Inputs inputs;
  Guess guess;
  Match match;
  int x;
  int y;
};

// The sample that a pel all but surely has, in a flat area or an exact repeat.
struct Obvious {
  enum Kind { kFlat, kFlatAsMatched, kFlatUnlikeMatch, kRepeat, kKinds };

  int sample = -1;
  Kind kind = kFlat;

  bool exists() const { return sample >= 0; }
};

// Walks through tiles, each in raster order. Each pel is passed either by `skip`, or by `forecast`
// and then `learn`.
class Forecaster {
 public:
  static std::unique_ptr<Forecaster> create(VectorTarget target);

  virtual ~Forecaster() = default;

  // Forgets everything, but keeps the larger buffers: for a thin tile, mapping them anew would take
  // longer than coding it.
  virtual void start_tile(const RasterShape& tile) = 0;

  Obvious obvious() const {
    const int west = samples_.neighbour(kW);
    const int distance = matcher_.distance();
    if (near_ones_are([west](int /*index*/) { return west; })) {
      if (distance == 0) return {west, Obvious::kFlat};
      return {west, samples_.back(distance) == west ? Obvious::kFlatAsMatched
                                                    : Obvious::kFlatUnlikeMatch};
    }
    if (distance != 0 &&
        near_ones_are([&](int index) { return samples_.neighbour(index, distance); })) {
      return {samples_.back(distance), Obvious::kRepeat};
    }
    return {};
  }

  void skip(int sample) {
    matcher_.keep(samples_);
    samples_.push(sample);
    errors_.push(0);
  }

  virtual const Forecast& forecast() = 0;
  virtual void learn(int sample) = 0;

 protected:
  RasterShape tile_;
  Canvas<std::uint16_t> samples_;
  Canvas<std::int32_t> errors_;  // Of the guesses, in Q6 samples.
  Matcher matcher_{1, 1};

 private:
  template <typename Expected>
  bool near_ones_are(Expected expected) const {
    constexpr int kNearOnes = 22;
    QCODEC_UNROLL(22)
    for (int i = 0; i < kNearOnes; ++i) {
      if (samples_.neighbour(i) != expected(i)) return false;
    }
    return true;
  }
};

}  // namespace qcodec::gray_mix
