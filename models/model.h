#pragma once

// The contract that every image model keeps.

#include <array>
#include <memory>
#include <span>

#include "codec/coder_id.h"
#include "models/cost_map.h"
#include "models/cpu/vector_target.h"
#include "models/model_id.h"
#include "models/raster/raster.h"

namespace qcodec {

// What a model has learnt from the stripes that it has coded so far.
class ModelMemory {
 public:
  virtual ~ModelMemory() = default;

  // If so, no further stripe may be coded with it.
  virtual bool is_full() const = 0;
};

struct ModelSettings {
  CoderId coder = CoderId::none;
  bool matching = true;                        // Glyph matching, where the model has it.
  VectorTarget target = best_vector_target();  // Changes the speed, never the bytes.
  ModelMemory* memory = nullptr;  // From `make_memory`: the stripe uses it and adds to it.
};

// A model codes one stripe at a time. The code holds whatever side information it needs beyond the
// stripe's shape and the settings.
struct ImageModel {
  ModelId id;
  bool bilevel;  // Whether it takes packed rows, or else gray ones.
  bool has_matching = false;
  int version = 1;  // Of the format, from which on the model exists.
  std::span<const CoderId> coders;
  CoderId default_coder;

  int (*stripe_rows)(const RasterShape& plane);
  Bytes (*encode)(RasterView stripe, const ModelSettings&);

  // Writes every byte of the stripe, and never a sample above its max_sample. Throws on code that
  // is cut short or inconsistent.
  void (*decode)(ByteView code, RasterSpan stripe, const ModelSettings&);

  // Adds up where encoding would spend its bits.
  void (*measure)(RasterView stripe, const ModelSettings&, CostMap&);

  // Only for a model that can learn from earlier pages.
  std::unique_ptr<ModelMemory> (*make_memory)(VectorTarget) = nullptr;
};

inline constexpr std::array kMixingCoders = {CoderId::range};

// Stripes of equal height and at most about `Pels` each.
template <std::size_t Pels>
int even_stripe_rows(const RasterShape& plane) {
  const std::size_t stripes = divide_up(plane.pels(), Pels);
  return static_cast<int>(divide_up(static_cast<std::size_t>(plane.height), stripes));
}

// A fax page stays whole, and A4 at 300 dpi gives two threads a stripe each.
inline constexpr std::size_t kBilevelStripePels = 4'500'000;

}  // namespace qcodec
