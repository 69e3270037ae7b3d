#include "models/gray_wavefront.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/gray_wavefront.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

#include "codec/lane_coder-inl.h"
#include "models/gray_memory.h"
#include "models/gray_predictor-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray::HWY_NAMESPACE {
namespace {

// Gives a serial coder the interface of the lanes' Encoder and Decoder.
template <bool Decoding>
class Serial {
 public:
  static constexpr bool kDecoding = Decoding;

  Serial(SerialCoder& coder, int /*steps*/) : coder_(coder) {}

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
struct Rows {
  explicit Rows(Memory& memory)
      : samples(memory.samples(0)),
        above(memory.samples(1)),
        two_above(memory.samples(2)),
        errors(memory.errors()),
        learned(memory.learned()) {}

  HWY_INLINE Learned<Vector> load_learned(int x, int group) const {
    Learned<Vector> result;
    for (int i = 0; i < kTapPairs; ++i) result.weights[i] = load(learned[x].weights[i], group);
    result.scores = load(learned[x].scores, group);
    return result;
  }

  HWY_INLINE Above load_above(int x, int group) const {
    return {.n = load(above[x], group),
            .nw = load(above[x - 1], group),
            .nee = load(above[x + 2], group),
            .nne = load(two_above[x + 1], group),
            .nnw = load(two_above[x - 1], group),
            .n_errors = load(errors[x], group),
            .nee_errors = load(errors[x + 2], group),
            .learned = load_learned(x + 1, group)};
  }

  HWY_INLINE Trail load_trail(int x, int group) const {
    return {load(samples[x], group), load(errors[x], group), load_learned(x, group)};
  }

  HWY_INLINE void store_trail(const Trail& trail, int x, int group) const {
    store(trail.samples, samples[x], group);
    store(trail.errors, errors[x], group);
    for (int i = 0; i < kTapPairs; ++i) {
      store(trail.learned.weights[i], learned[x].weights[i], group);
    }
    store(trail.learned.scores, learned[x].scores, group);
  }

  Values* samples;
  const Values* above;
  const Values* two_above;
  Values* errors;
  Learned<Values>* learned;
};

class Wavefront {
 public:
  Wavefront(const TilePlan& plan, int max_sample)
      : plan_(plan), max_sample_(max_sample), memory_(plan.tile.strip(), plan.seed) {}

  template <typename Coder, typename Stripe, typename Stream>
  void code(Stripe stripe, Stream& stream) {
    const Tile& tile = plan_.tile;
    for (int pass = 0; pass < tile.passes(); ++pass) {
      memory_.begin_pass();
      if (plan_.repeated[pass]) {
        repeat_pass();
      } else {
        if constexpr (!Coder::kDecoding) read_pass(stripe, tile, pass, samples_);
        for (int lane = 0; lane < kLanes; ++lane) pels_[lane] = tile.pels(pass, lane);
        code_pass<Coder>(stream);
      }
      if constexpr (Coder::kDecoding) write_pass(samples_, tile, pass, stripe);
    }
  }

 private:
  // The pel loop, for every coder and both directions.
  template <typename Coder, typename Stream>
  HWY_NOINLINE void code_pass(Stream& stream) {
    const int strip = plan_.tile.strip();
    const Vector max_sample = all(max_sample_);
    const Rows rows(memory_);
    Coder coder(stream, strip);
    for (int x = 0; x < strip; ++x) {
      if (x == Memory::kRightBorder) memory_.take_right_border();
      for (int group = 0; group < kGroups; ++group) {
        Trail trail = rows.load_trail(x - 1, group);
        const Forecast forecast(trail, rows.load_above(x, group), max_sample);
        const Mask busy = all(x) < load(pels_, group);
        const Vector context = hn::IfThenElse(busy, forecast.context(), all(kIdleContext));
        std::uint16_t* const samples = &samples_[x][group * kGroupLanes];
        Vector sample;
        if constexpr (Coder::kDecoding) {
          sample = forecast.sample_of(coder.code(group, context, all(0)));
          store_words(sample, samples);
        } else {
          sample = hn::IfThenElse(busy, load_words(samples), forecast.prediction());
          coder.code(group, context, forecast.rank_of(sample));
        }
        forecast.learn(sample, trail);
        rows.store_trail(trail, x, group);
      }
    }
    coder.finish();
  }

  // Each pel takes the sample above it, without error, and leaves what was learned there.
  void repeat_pass() {
    const Rows rows(memory_);
    for (int x = 0; x < plan_.tile.strip(); ++x) {
      if (x == Memory::kRightBorder) memory_.take_right_border();
      for (int group = 0; group < kGroups; ++group) {
        const Vector sample = low_half(load(rows.above[x], group));
        store(hn::ShiftLeft<16>(load(rows.samples[x - 1], group)) | sample, rows.samples[x], group);
        store(hn::ShiftLeft<16>(load(rows.errors[x - 1], group)), rows.errors[x], group);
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

Bytes encode_in_lanes(RasterView stripe, const TilePlan& plan) {
  const std::size_t coded_passes = std::count(plan.repeated.begin(), plan.repeated.end(), false);
  lanes::Recording recording(kContexts, coded_passes * plan.tile.strip());
  Wavefront(plan, stripe.max_sample).code<Encoder>(stripe, recording);
  return encode(recording);
}

void decode_in_lanes(ByteView code, const TilePlan& plan, RasterSpan stripe) {
  lanes::Playback playback(code, kContexts, plan.tile.strip());
  Wavefront(plan, stripe.max_sample).code<Decoder>(stripe, playback);
  playback.finish();
}

}  // namespace
}  // namespace qcodec::gray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::gray {

void encode_tile(RasterView stripe, const TilePlan& plan, SerialCoder& coder) {
  QCODEC_VECTOR_VERSION(plan.target, encode_serially)(stripe, plan, coder);
}

void decode_tile(SerialCoder& coder, const TilePlan& plan, RasterSpan stripe) {
  QCODEC_VECTOR_VERSION(plan.target, decode_serially)(coder, plan, stripe);
}

Bytes encode_tile_in_lanes(RasterView stripe, const TilePlan& plan) {
  return QCODEC_VECTOR_VERSION(plan.target, encode_in_lanes)(stripe, plan);
}

void decode_tile_in_lanes(ByteView code, const TilePlan& plan, RasterSpan stripe) {
  QCODEC_VECTOR_VERSION(plan.target, decode_in_lanes)(code, plan, stripe);
}

}  // namespace qcodec::gray
#endif
