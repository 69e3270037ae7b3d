#pragma once

#include <memory>

#include "models/gray_mix_canvas.h"
#include "models/gray_mix_distribution.h"
#include "models/gray_mix_match.h"
#include "models/gray_mix_network.h"
#include "models/raster.h"
#include "models/vector_target.h"

namespace qcodec::gray_mix {

// All that the pels before it say about a pel.
struct Forecast {
  alignas(64) Neighbourhood pels;
  alignas(64) Network::Inputs inputs;
  Guess guess;
  Match match;
  int x;
  int y;
};

// Walks through a tile in raster order. Each pel is passed either by `repeat_west`, or by
// `forecast` and then `learn`.
class Forecaster {
 public:
  static std::unique_ptr<Forecaster> create(const RasterShape& tile, VectorTarget target);

  virtual ~Forecaster() = default;

  // Whether the nearest neighbours are all alike.
  bool flat() const {
    for (int i = 1; i < kFlatNeighbours; ++i) {
      if (samples_.neighbour(i) != west()) return false;
    }
    return true;
  }

  int west() const { return samples_.neighbour(kW); }
  Match standing_match() const { return matcher_.follow(samples_); }

  void repeat_west() {
    samples_.push(west());
    errors_.push(0);
  }

  virtual const Forecast& forecast() = 0;
  virtual void learn(int sample) = 0;

 protected:
  explicit Forecaster(const RasterShape& tile)
      : tile_(tile),
        samples_(tile.width, tile.height, tile.max_sample / 2),
        errors_(tile.width, tile.height, 0),
        matcher_(tile.width, tile.height) {}

  RasterShape tile_;
  Canvas<std::uint16_t> samples_;
  Canvas<std::int32_t> errors_;  // Of the guesses, in Q6 samples.
  Matcher matcher_;

 private:
  static constexpr int kFlatNeighbours = 22;
};

}  // namespace qcodec::gray_mix
