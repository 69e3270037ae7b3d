#include "models/gray/wavefront.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "models/cpu/large_buffer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/gray/wavefront.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

#include "codec/compiler.h"
#include "codec/lane_coder-inl.h"
#include "models/gray/memory.h"
#include "models/gray/predictor-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray::HWY_NAMESPACE {
namespace {

// Gives a serial coder the interface of the lanes' Encoder and Decoder.
template <bool Decoding>
class Serial {
 public:
  static constexpr bool kDecoding = Decoding;

  Serial(SerialCoder& coder, int /*steps*/) : coder_(coder) {}

  static HWY_INLINE Vector prepare(int /*group*/, Vector context) { return context; }

  HWY_INLINE Vector code(int /*group*/, Vector context, Vector rank) {
    Values contexts;
    Values ranks;
    store(context, contexts, 0);
    store(rank, ranks, 0);
    coder_.code(std::span(contexts).first(kGroupLanes), std::span(ranks).first(kGroupLanes));
    return load(ranks, 0);
  }

  void finish() {}

 private:
  SerialCoder& coder_;
};

// The rows of the memory, as they stand during one pass.
class Rows {
 public:
  explicit Rows(Memory& memory)
      : samples_(memory.samples(0)),
        above_(memory.samples(1)),
        two_above_(memory.samples(2)),
        errors_(memory.errors()),
        learned_(memory.learned()) {}

  QCODEC_STAGE Neighbours around(int x, int group) const {
    return {.w = load(samples_[x - 1], group),
            .n = load(above_[x], group),
            .nw = load(above_[x - 1], group),
            .nee = load(above_[x + 2], group),
            .nne = load(two_above_[x + 1], group),
            .nnw = load(two_above_[x - 1], group),
            .w_errors = load(errors_[x - 1], group),
            .n_errors = load(errors_[x], group),
            .nee_errors = load(errors_[x + 2], group),
            .w_learned = learned_at(x - 1, group),
            .ne_learned = learned_at(x + 1, group)};
  }

  QCODEC_STAGE void set_pel(int x, int group, Vector sample, Vector error) const {
    store(hn::ShiftLeft<16>(load(samples_[x - 1], group)) | sample, samples_[x], group);
    store(hn::ShiftLeft<16>(load(errors_[x - 1], group)) | error, errors_[x], group);
  }

  QCODEC_STAGE void set_learned(int x, int group, const Learned<Vector>& learned) const {
    for (int i = 0; i < kTapPairs; ++i) store(learned.weights[i], learned_[x].weights[i], group);
    store(learned.scores, learned_[x].scores, group);
  }

 private:
  HWY_INLINE Learned<Vector> learned_at(int x, int group) const {
    Learned<Vector> learned;
    for (int i = 0; i < kTapPairs; ++i) learned.weights[i] = load(learned_[x].weights[i], group);
    learned.scores = load(learned_[x].scores, group);
    return learned;
  }

  Values* samples_;
  const Values* above_;
  const Values* two_above_;
  Values* errors_;
  Learned<Values>* learned_;
};

class Wavefront {
 public:
  Wavefront(const TilePlan& plan, int max_sample)
      : plan_(plan), max_sample_(max_sample), memory_(plan.tile.lane_width, plan.seed) {}

  template <typename Coder, typename Stripe, typename Stream>
  void code(Stripe stripe, Stream& stream) {
    const Tile& tile = plan_.tile;
    for (int pass = 0; pass < tile.passes(); ++pass) {
      memory_.begin_pass();
      if (pass < kLanes || pass >= tile.height) {  // Between, every lane is within the tile.
        for (int lane = 0; lane < kLanes; ++lane) pels_[lane] = tile.pels(pass, lane);
      }
      if (plan_.repeated[pass]) {
        repeat_pass();
      } else {
        if constexpr (!Coder::kDecoding) read_pass(stripe, tile, pass, pels_, samples_);
        code_pass<Coder>(stream);
      }
      if constexpr (Coder::kDecoding) write_pass(samples_, tile, pass, pels_, stripe);
    }
  }

 private:
  // The pel loop, for every coder and both directions.
  template <typename Coder, typename Stream>
  HWY_NOINLINE void code_pass(Stream& stream) {
    // A pel waits on its left neighbour for longer than its own work takes. Taking several vectors
    // through each stage together lets the work of one fill the wait of another.
    constexpr int kBatch = std::is_same_v<Stream, SerialCoder> ? 1 : std::min(kGroups, 4);
    const int lane_width = plan_.tile.lane_width;
    const Vector max_sample = all(max_sample_);
    const Rows rows(memory_);
    Coder coder(stream, lane_width);
    for (int x = 0; x < lane_width; ++x) {
      if (x == Memory::kRightBorder) memory_.take_right_border();
      for (int first = 0; first < kGroups; first += kBatch) {
        Forecast forecasts[kBatch];
        decltype(coder.prepare(0, max_sample)) prepared[kBatch];
        Vector samples[kBatch];
        QCODEC_UNROLL(4)
        for (int i = 0; i < kBatch; ++i) forecasts[i] = {rows.around(x, first + i), max_sample};
        QCODEC_UNROLL(4)
        for (int i = 0; i < kBatch; ++i) {
          const Vector context =
              hn::IfThenElse(busy(x, first + i), forecasts[i].context(), all(kIdleContext));
          prepared[i] = coder.prepare(first + i, context);
        }
        QCODEC_UNROLL(4)
        for (int i = 0; i < kBatch; ++i)
          samples[i] = code_pels(coder, prepared[i], forecasts[i], x, first + i);
        QCODEC_UNROLL(4)
        for (int i = 0; i < kBatch; ++i) {
          rows.set_pel(x, first + i, samples[i], forecasts[i].error(samples[i]));
          rows.set_learned(x, first + i, forecasts[i].learn(samples[i]));
        }
      }
    }
    coder.finish();
  }

  HWY_INLINE Mask busy(int x, int group) const { return all(x) < load(pels_, group); }

  // Returns the samples. An idle lane's is its prediction.
  template <typename Coder>
  QCODEC_STAGE Vector code_pels(Coder& coder, const auto& prepared, const Forecast& forecast, int x,
                                int group) {
    std::uint16_t* const words = &samples_[x][group * kGroupLanes];
    if constexpr (Coder::kDecoding) {
      const Vector sample = forecast.sample_of(coder.code(group, prepared, all(0)));
      store_words(sample, words);
      return sample;
    } else {
      const Vector sample =
          hn::IfThenElse(busy(x, group), load_words(words), forecast.prediction());
      coder.code(group, prepared, forecast.rank_of(sample));
      return sample;
    }
  }

  // Each pel takes the sample above it, without error, and keeps what was learned there.
  void repeat_pass() {
    const int lane_width = plan_.tile.lane_width;
    const Rows rows(memory_);
    for (int x = 0; x < lane_width; ++x) {
      if (x == Memory::kRightBorder) memory_.take_right_border();
      for (int group = 0; group < kGroups; ++group) {
        const Vector sample = low_half(rows.around(x, group).n);
        rows.set_pel(x, group, sample, all(0));
        store_words(sample, &samples_[x][group * kGroupLanes]);
      }
    }
  }

  Values pels_;  // Of each lane, in this pass.
  alignas(64) PassSamples samples_{};
  const TilePlan& plan_;
  int max_sample_;
  Memory memory_;
};

void encode_serially(RasterView stripe, const TilePlan& plan, SerialCoder& coder) {
  Wavefront(plan, stripe.max_sample).code<Serial<false>>(stripe, coder);
}

void decode_serially(SerialCoder& coder, const TilePlan& plan, RasterSpan stripe) {
  Wavefront(plan, stripe.max_sample).code<Serial<true>>(stripe, coder);
}

void encode_in_lanes(RasterView stripe, const TilePlan& plan, FieldWriter& fields) {
  const std::size_t coded_passes = std::count(plan.repeated.begin(), plan.repeated.end(), false);
  const LargeBuffer symbols(coded_passes * plan.tile.lane_width * kLanes * sizeof(std::uint16_t));
  lanes::Recording recording(kContexts, symbols.as<std::uint16_t>());
  Wavefront(plan, stripe.max_sample).code<Encoder>(stripe, recording);
  encode(recording, fields);
}

void decode_in_lanes(FieldReader& fields, const TilePlan& plan, RasterSpan stripe) {
  lanes::Playback playback(fields, kContexts, plan.tile.lane_width);
  Wavefront(plan, stripe.max_sample).code<Decoder>(stripe, playback);
  playback.finish();
}

TileCoders coders() { return {encode_serially, decode_serially, encode_in_lanes, decode_in_lanes}; }

}  // namespace
}  // namespace qcodec::gray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::gray {

TileCoders tile_coders(VectorTarget target) { return QCODEC_VECTOR_VERSION(target, coders)(); }

}  // namespace qcodec::gray
#endif
