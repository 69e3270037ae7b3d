#include "models/gray/model.h"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <vector>

#include "codec/binary_coders.h"
#include "codec/error.h"
#include "codec/fields.h"
#include "codec/lane_tables.h"
#include "codec/multialphabet_coder.h"
#include "models/cost_meter.h"
#include "models/gray/ranks.h"
#include "models/gray/tiles.h"
#include "models/gray/wavefront.h"

namespace qcodec {
namespace gray {
namespace {

TilePlan plan_tile(RasterView stripe, const Tile& tile) {
  // A shorter run of repeated passes would not repay its place in the header.
  constexpr int kMinRunPels = 512;
  TilePlan plan{tile, first_sample(stripe, tile), std::vector<bool>(tile.passes())};
  for (int first = 0; first < tile.passes(); ++first) {
    int end = first;
    while (end < tile.passes() && repeats_row_above(stripe, tile, end)) ++end;
    if ((end - first) * tile.width >= kMinRunPels) {
      std::fill(plan.repeated.begin() + first, plan.repeated.begin() + end, true);
    }
    first = end;
  }
  return plan;
}

// The seed, then the lengths of the runs of coded and of repeated passes, in turn.
template <typename Fields>
void transfer(Fields& fields, TilePlan& plan, int max_sample) {
  fields.number(plan.seed, 0, max_sample, "a tile's first sample");
  const auto end = plan.repeated.end();
  bool repeated = false;
  for (auto pass = plan.repeated.begin(); pass != end; repeated = !repeated) {
    std::ptrdiff_t run = Fields::kReading ? 0 : std::find(pass, end, !repeated) - pass;
    const bool may_be_empty = !repeated && pass == plan.repeated.begin();
    fields.number(run, may_be_empty ? 0 : 1, end - pass, "a run of passes");
    pass = std::fill_n(pass, run, repeated);
  }
}

template <typename Coder, template <typename> typename Ranks>
class RankCoder final : public SerialCoder {
 public:
  explicit RankCoder(Coder& coder) : coder_(coder) {}

  void code(std::span<const std::int32_t> contexts, std::span<std::int32_t> ranks) override {
    for (std::size_t i = 0; i < ranks.size(); ++i) {
      if (contexts[i] != kIdleContext) ranks[i] = contexts_[contexts[i]].code(coder_, ranks[i]);
    }
    if constexpr (Coder::kDecoding) {
      if (coder_.overrun()) throw_damaged("the code string is cut short");
    }
  }

 private:
  Coder& coder_;
  std::vector<Ranks<Coder>> contexts_{kIdleContext};
};

template <typename Coder>
auto rank_coder(Coder& coder) {
  if constexpr (std::is_base_of_v<MultialphabetEncoder, Coder> ||
                std::is_same_v<Coder, MultialphabetDecoder>) {
    return RankCoder<Coder, SymbolRanks>(coder);
  } else {
    return RankCoder<Coder, BinaryRanks>(coder);
  }
}

Bytes encode(RasterView stripe, const Tile& tile, const ModelSettings& settings) {
  FieldWriter fields;
  TilePlan plan = plan_tile(stripe, tile);
  transfer(fields, plan, stripe.max_sample);
  if (settings.coder == CoderId::lanes) {
    tile_coders(settings.target).encode_in_lanes(stripe, plan, fields);
  } else {
    with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
      typename Pair::Encoder encoder;
      auto ranks = rank_coder(encoder);
      tile_coders(settings.target).encode_serially(stripe, plan, ranks);
      fields.sized(encoder.finish(), "a tile's code");
    });
  }
  return fields.take();
}

void decode(FieldReader& fields, const Tile& tile, const ModelSettings& settings,
            RasterSpan stripe) {
  TilePlan plan{tile, 0, std::vector<bool>(tile.passes())};
  transfer(fields, plan, stripe.max_sample);
  const TileCoders coders = tile_coders(settings.target);
  if (settings.coder == CoderId::lanes) return coders.decode_in_lanes(fields, plan, stripe);
  ByteView code;
  fields.sized(code, "a tile's code");
  with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    typename Pair::Decoder decoder(code);
    auto ranks = rank_coder(decoder);
    coders.decode_serially(ranks, plan, stripe);
    decoder.finish();
  });
}

// Visits each pel of a tile, in the order of coding.
class PelVisitor final : public SerialCoder {
 public:
  using Visit = std::function<void(int context, int rank, int x, int y)>;

  PelVisitor(const TilePlan& plan, std::size_t stripe_width, Visit visit)
      : plan_(plan), width_(stripe_width), visit_(std::move(visit)) {}

  void code(std::span<const std::int32_t> contexts, std::span<std::int32_t> ranks) override {
    while (plan_.repeated[pass_]) ++pass_;
    for (std::size_t i = 0; i < ranks.size(); ++i, ++done_) {
      if (contexts[i] == kIdleContext) continue;
      const std::size_t pel = plan_.tile.index(pass_, done_ % kLanes) + done_ / kLanes;
      visit_(contexts[i], ranks[i], static_cast<int>(pel % width_), static_cast<int>(pel / width_));
    }
    done_ %= plan_.tile.lane_width * kLanes;
    if (done_ == 0) ++pass_;
  }

 private:
  const TilePlan& plan_;
  std::size_t width_;
  Visit visit_;
  int pass_ = 0;
  int done_ = 0;  // Pels of this pass, idle ones included.
};

void measure(RasterView stripe, const Tile& tile, const ModelSettings& settings, CostMap& costs) {
  const TilePlan plan = plan_tile(stripe, tile);
  const auto visit_pels = [&](const PelVisitor::Visit& visit) {
    PelVisitor visitor(plan, stripe.width, visit);
    tile_coders(settings.target).encode_serially(stripe, plan, visitor);
  };
  if (settings.coder == CoderId::lanes) {
    std::vector<lanes::Counts> counts(kContexts);
    visit_pels([&](int context, int rank, int, int) { ++counts[context][lanes::token_of(rank)]; });
    const std::vector<lanes::Table> tables(counts.begin(), counts.end());
    return visit_pels([&](int context, int rank, int x, int y) {
      costs.add(x, y, tables[context].bits(lanes::token_of(rank)));
    });
  }
  with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    CostMeter<typename Pair::Encoder> meter(costs);
    auto ranks = rank_coder(meter);
    visit_pels([&](int context, int rank, int x, int y) {
      ranks.code({&context, 1}, {&rank, 1});
      meter.charge_to(x, y);
    });
  });
}

}  // namespace
}  // namespace gray

Bytes encode_gray(RasterView stripe, const ModelSettings& settings) {
  const std::vector<gray::Tile> tiles = gray::cut_into_tiles(stripe);
  if (tiles.size() == 1) return gray::encode(stripe, tiles[0], settings);
  // Room even for noise. What stays untouched costs nothing, while growing would hold two copies.
  Bytes code;
  code.reserve(stripe.bytes() + stripe.bytes() / 8);
  for (const gray::Tile& tile : tiles) append(code, gray::encode(stripe, tile, settings));
  return code;
}

void decode_gray(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  FieldReader fields(code);
  for (const gray::Tile& tile : gray::cut_into_tiles(stripe)) {
    gray::decode(fields, tile, settings, stripe);
  }
  fields.finish("a stripe's code");
}

void measure_gray(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  for (const gray::Tile& tile : gray::cut_into_tiles(stripe)) {
    gray::measure(stripe, tile, settings, costs);
  }
}

int gray_stripe_rows(const RasterShape& plane) {
  constexpr int kUsualPels = 1 << 21;
  constexpr int kMaxPels = 1 << 23;
  // A wavefront takes 31 passes more than it has rows, so wide planes get larger stripes.
  constexpr int kGoodRows = 512;
  constexpr int kMinRows = 32;
  const int rows =
      std::max(kUsualPels / plane.width, std::clamp(kMaxPels / plane.width, kMinRows, kGoodRows));
  return divide_up(plane.height, divide_up(plane.height, rows));
}

}  // namespace qcodec
