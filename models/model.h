#pragma once

// The contract that every image model keeps.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "codec/coder_id.h"
#include "models/cost_map.h"
#include "models/cpu/vector_target.h"
#include "models/model_id.h"
#include "models/raster/rows.h"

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
  ModelMemory* memory = nullptr;      // From `make_memory`: the stripe uses it and adds to it.
  bool inverted = false;              // Of bilevel rows: the model sees 0 and 1 exchanged.
  std::span<const Band> halftones{};  // For an encoder: those of its `plan` that are in the stripe.
  std::uint32_t (*checksum)(ByteView, std::uint32_t so_far) = nullptr;  // For an OwnCheck.
};

// A model that takes changes checks each row in the form in which it sees it, so that none is
// painted only to be checked. Other models leave the check to their caller.
using OwnCheck = std::optional<std::uint32_t>;

struct StripeCode {
  Bytes bytes;
  OwnCheck check{};
};

// What a model makes of a whole plane, before any stripe is coded.
struct PlanePlan {
  int stripe_rows = 1;
  std::vector<Band> halftones;
};

// A model codes one stripe at a time. The code holds whatever side information it needs beyond the
// stripe's shape and the settings. pel_model.h fits a model that knows only rasters to this.
struct ImageModel {
  ModelId id;
  bool bilevel;                // Whether it takes packed rows, or else gray ones.
  bool takes_changes = false;  // As well as rasters. No other model is given any.
  bool has_matching = false;
  int max_width = RasterShape::kMaxSide;
  std::span<const CoderId> coders;
  CoderId default_coder;

  // These two are null for a model that only an earlier release wrote.
  int (*stripe_rows)(const RasterShape& plane);
  StripeCode (*encode)(const Rows& stripe, const ModelSettings&);

  // Writes every byte of the stripe, and never a sample above its max_sample. Throws on code that
  // is cut short or inconsistent.
  OwnCheck (*decode)(ByteView code, const RowsToFill& stripe, const ModelSettings&);

  // Adds up where encoding would spend its bits. Any `code` that the stripe already has tells what
  // its encoder chose.
  void (*measure)(RasterView stripe, ByteView code, const ModelSettings&, CostMap&);

  // Only for a model that gains by looking at the plane first. Unless the model was asked for by
  // name, this takes the place of `stripe_rows`.
  PlanePlan (*plan)(const Rows& plane, const ModelSettings&) = nullptr;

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
