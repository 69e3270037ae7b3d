#include "models/gray/model.h"

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "codec/binary_coders.h"
#include "codec/error.h"
#include "codec/fields.h"
#include "codec/lane_tables.h"
#include "codec/multialphabet_coder.h"
#include "models/gray/ranks.h"
#include "models/gray/tiles.h"
#include "models/gray/wavefront.h"

namespace qcodec {
namespace gray {
namespace {

TilePlan plan_tile(RasterView stripe, const Tile& tile, VectorTarget target) {
  // A shorter run of repeated passes would not repay its place in the header.
  constexpr int kMinRunPels = 512;
  TilePlan plan{tile, first_sample(stripe, tile), std::vector<bool>(tile.passes()), target};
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
  if constexpr (std::is_same_v<Coder, MultialphabetEncoder> ||
                std::is_same_v<Coder, MultialphabetDecoder>) {
    return RankCoder<Coder, SymbolRanks>(coder);
  } else {
    return RankCoder<Coder, BinaryRanks>(coder);
  }
}

Bytes encode(RasterView stripe, const Tile& tile, const ModelSettings& settings) {
  FieldWriter fields;
  TilePlan plan = plan_tile(stripe, tile, settings.target);
  transfer(fields, plan, stripe.max_sample);
  if (settings.coder == CoderId::lanes) {
    encode_tile_in_lanes(stripe, plan, fields);
  } else {
    with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
      typename Pair::Encoder encoder;
      auto ranks = rank_coder(encoder);
      encode_tile(stripe, plan, ranks);
      fields.sized(encoder.finish(), "a tile's code");
    });
  }
  return fields.take();
}

void decode(FieldReader& fields, const Tile& tile, const ModelSettings& settings,
            RasterSpan stripe) {
  TilePlan plan{tile, 0, std::vector<bool>(tile.passes()), settings.target};
  transfer(fields, plan, stripe.max_sample);
  if (settings.coder == CoderId::lanes) return decode_tile_in_lanes(fields, plan, stripe);
  ByteView code;
  fields.sized(code, "a tile's code");
  with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    typename Pair::Decoder decoder(code);
    auto ranks = rank_coder(decoder);
    decode_tile(ranks, plan, stripe);
    decoder.finish();
  });
}

// Notes each lane's context and token, step after step, to price them once the tables are known.
class Meter final : public SerialCoder {
 public:
  void code(std::span<const std::int32_t> contexts, std::span<std::int32_t> ranks) override {
    for (std::size_t i = 0; i < ranks.size(); ++i) {
      const auto token = static_cast<std::uint8_t>(lanes::token_of(ranks[i]));
      ++counts_[contexts[i]][token];
      notes_.push_back({static_cast<std::uint8_t>(contexts[i]), token});
    }
  }

  void add_costs(const TilePlan& plan, std::size_t stripe_width, CostMap& costs) const {
    const std::vector<lanes::Table> tables(counts_.begin(), counts_.end());
    auto note = notes_.begin();
    for (int pass = 0; pass < plan.tile.passes(); ++pass) {
      if (plan.repeated[pass]) continue;
      for (int i = 0; i < plan.tile.strip * kLanes; ++i, ++note) {
        if (note->context == kIdleContext) continue;
        const std::size_t pel = plan.tile.index(pass, i % kLanes) + i / kLanes;
        costs.add(static_cast<int>(pel % stripe_width), static_cast<int>(pel / stripe_width),
                  tables[note->context].bits(note->token));
      }
    }
  }

 private:
  struct Note {
    std::uint8_t context;
    std::uint8_t token;
  };

  std::vector<lanes::Counts> counts_{kContexts};
  std::vector<Note> notes_;
};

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
    const gray::TilePlan plan = gray::plan_tile(stripe, tile, settings.target);
    gray::Meter meter;
    gray::encode_tile(stripe, plan, meter);
    meter.add_costs(plan, stripe.width, costs);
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
