#pragma once

// Runs the gray model over a tile. It turns each pel into a context and a rank, the sample's place
// in order of distance from the prediction, and leaves it to a coder to spend bits on those.

#include <span>
#include <vector>

#include "codec/fields.h"
#include "models/cpu/vector_target.h"
#include "models/gray/tiles.h"
#include "models/raster/raster.h"

namespace qcodec::gray {

// Contexts under the linear predictor are levels of activity. The others are sets of coarser
// levels.
inline constexpr int kLevels = 40;
inline constexpr int kCoarseShift = 2;
inline constexpr int kCoarseLevels = kLevels >> kCoarseShift;

// Four sets, by whether W and N equal NW.
inline constexpr int kMedianContexts = kLevels;

// Two sets for predictions at an end of the range, where clipped samples pile up, or close to one.
inline constexpr int kAtEndContexts = kMedianContexts + 4 * kCoarseLevels;
inline constexpr int kNearEndContexts = kAtEndContexts + kCoarseLevels;

// Of a lane that has no pel in this step. Its rank is 0.
inline constexpr int kIdleContext = kNearEndContexts + kCoarseLevels;
inline constexpr int kContexts = kIdleContext + 1;

// What both sides know of a tile before its first pel.
struct TilePlan {
  Tile tile;
  int seed = 0;                // The sample above the top row.
  std::vector<bool> repeated;  // For each pass: it copies the row above, and codes nothing.
};

// A coder that takes one pel at a time. It is handed each step's lanes in order, a few at a time.
class SerialCoder {
 public:
  virtual ~SerialCoder() = default;

  // An encoder reads the ranks, and a decoder sets them. Those of idle lanes are 0 already.
  virtual void code(std::span<const std::int32_t> contexts, std::span<std::int32_t> ranks) = 0;
};

struct TileCoders {
  void (*encode_serially)(RasterView stripe, const TilePlan&, SerialCoder&);
  void (*decode_serially)(SerialCoder&, const TilePlan&, RasterSpan stripe);
  void (*encode_in_lanes)(RasterView stripe, const TilePlan&, FieldWriter&);
  void (*decode_in_lanes)(FieldReader&, const TilePlan&, RasterSpan stripe);
};

TileCoders tile_coders(VectorTarget target);

}  // namespace qcodec::gray
