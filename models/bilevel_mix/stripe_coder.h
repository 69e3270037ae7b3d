#pragma once

#include <cstdint>

#include "models/bilevel_mix/memory.h"
#include "models/bilevel_mix/network.h"
#include "models/bilevel_mix/page_plan.h"
#include "models/model.h"

namespace qcodec::bilevel_mix {

// A built-in table: the diffusion filters, then the network's weights.
struct Table {
  explicit Table(ByteView bytes);

  DiffusionFilters filters{};
  ByteView weights;
};

Table built_in_table();

// Codes stripes one after another, each with what it has learnt from those before. It either
// encodes or decodes, and is of no use after it has thrown.
class StripeCoder : public ModelMemory {
 public:
  // No stripe may follow once Memory::load has reached this.
  static constexpr std::uint64_t kMaxLoad = std::uint64_t{1} << 27;

  StripeCoder(const Table& table, VectorTarget target);

  // Plan each stripe just once, and then encode or measure it.
  PagePlan plan(RasterView stripe, bool matching);
  Bytes encode(RasterView stripe, PagePlan plan);
  void measure(RasterView stripe, PagePlan plan, CostMap& costs);

  void decode(ByteView code, RasterSpan stripe, bool matching);

  bool is_full() const override { return memory_.load() + prototypes_.bytes >= kMaxLoad; }

 private:
  void check_plan(const PagePlan& plan, const RasterShape& shape, bool matching) const;

  Memory memory_;
  PelNetwork network_;
  GlyphPrototypes prototypes_;
};

}  // namespace qcodec::bilevel_mix
