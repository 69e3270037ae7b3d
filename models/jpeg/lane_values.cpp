#include "models/jpeg/lane_values.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "codec/fields.h"
#include "models/cpu/large_buffer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/jpeg/lane_values.cpp"
#include <hwy/foreach_target.h>  // Must come before any other header of Highway's.
#include <hwy/highway.h>

#include "codec/lane_coder-inl.h"
#include "models/jpeg/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::jpeg::HWY_NAMESPACE {
namespace {

namespace coding = lanes::HWY_NAMESPACE;

// A value's context is its spread, in thirds of an octave. While that is narrow, it also matters
// how far the mean is from a whole number.
constexpr int kLeastSpread = -5 * 256;
constexpr int kSpreads = 32;
constexpr int kNarrowSpreads = 13;
constexpr int kOffsets = 4;
// An end's context is its odds, in half octaves.
constexpr int kFirstEndContext = (kOffsets - 1) * kNarrowSpreads + kSpreads;
constexpr int kEndContexts = 24;
constexpr int kIdleContext = kFirstEndContext + kEndContexts;
constexpr int kContexts = kIdleContext + 1;

// Rows take the coder's lower and upper sixteen lanes in turn.
template <typename Base, typename Coder, typename Stream>
class LaneValues : public Base {
 public:
  LaneSet code_ends(const Design& /*design*/, const Step& /*step*/, const Group& /*group*/,
                    const View& view, LaneSet live, LaneSet ends) override {
    begin_row();
    LaneSet result = 0;
    for (Slice slice{0}; slice.first < kGroupSize; slice.first += kGroupLanes) {
      const Vector odds = hn::ShiftRight<7>(slice(view.end_odds)) + all(kEndContexts / 2 + 2);
      const Vector context = clamp_lanes(odds, 0, kEndContexts - 1) + all(kFirstEndContext);
      const Vector end = hn::IfThenElseZero(slice.among(ends), all(1));
      result |= coding::mask_bits(code(slice, live, context, end) > all(0)) << slice.first;
    }
    end_row();
    return result & live;
  }

  void code_values(const Design& /*design*/, const Step& step, const Group& /*group*/, View& view,
                   LaneSet live) override {
    for (int i = 0; i < step.count; ++i) {
      begin_row();
      for (Slice slice{0}; slice.first < kGroupSize; slice.first += kGroupLanes) {
        code_value(slice, live, largest_value(step), view.coefficients[i]);
      }
      end_row();
    }
  }

 protected:
  virtual Stream& stream() = 0;

  void fill_step() {
    if (!upper_) return;
    for (Slice slice{0}; slice.first < kGroupSize; slice.first += kGroupLanes) {
      code(slice, 0, all(0), all(0));
    }
    end_row();
  }

 private:
  HWY_INLINE void begin_row() {
    if (!upper_) coder_.emplace(stream(), 1);
  }

  HWY_INLINE void end_row() {
    if (upper_) coder_->finish();
    upper_ = !upper_;
  }

  HWY_INLINE Vector code(Slice slice, LaneSet live, Vector context, Vector number) {
    const Mask busy = slice.among(live);
    return coder_->code(((upper_ ? kGroupSize : 0) + slice.first) / kGroupLanes,
                        hn::IfThenElse(busy, context, all(kIdleContext)),
                        hn::IfThenElseZero(busy, number));
  }

  // Values are numbered by their distance from the mean.
  HWY_INLINE void code_value(Slice slice, LaneSet live, int largest, Coefficient& coefficient) {
    const Vector mean = slice(coefficient.parts[0].mean);
    const Vector centre = hn::ShiftRight<6>(mean + all(32));
    const Vector offset = mean - hn::ShiftLeft<6>(centre);
    const Vector sign = hn::ShiftRight<31>(offset);
    const Vector spread = slice(coefficient.parts[0].spread) - all(kLeastSpread);
    const Vector level = clamp_lanes(hn::ShiftRight<8>(spread + spread + spread), 0, kSpreads - 1);
    const Vector column = hn::IfThenElse(level < all(kNarrowSpreads),
                                         hn::ShiftRight<3>(offset ^ sign), all(kOffsets - 1));
    const Vector context = column * all(kNarrowSpreads) + level;

    Vector value = slice(coefficient.value);
    if constexpr (Base::kDecoding) {
      const Vector number = code(slice, live, context, all(0));
      const Vector beyond = hn::Neg(hn::ShiftRight<1>(number) ^ hn::Neg(number & all(1)));
      value = clamp_lanes(centre + ((beyond ^ sign) - sign), -largest, largest);
    } else {
      const Vector short_by = ((centre - value) ^ sign) - sign;
      code(slice, live, context, hn::ShiftLeft<1>(short_by) ^ hn::ShiftRight<31>(short_by));
    }
    slice.set(coefficient.value, hn::IfThenElseZero(slice.among(live), value));
  }

  std::optional<Coder> coder_;
  bool upper_ = false;
};

class LaneEncoder final : public LaneValues<ValueEncoder, coding::Encoder, lanes::Recording> {
 public:
  explicit LaneEncoder(std::size_t rows)
      : symbols_((rows + 1) * kGroupSize * sizeof(std::uint16_t)),
        recording_(kContexts, symbols_.as<std::uint16_t>()) {}

  Bytes finish() override {
    fill_step();
    FieldWriter fields;
    coding::encode(recording_, fields);
    return fields.take();
  }

 private:
  lanes::Recording& stream() override { return recording_; }

  LargeBuffer symbols_;
  lanes::Recording recording_;
};

class LaneDecoder final : public LaneValues<ValueDecoder, coding::Decoder, lanes::Playback> {
 public:
  explicit LaneDecoder(ByteView code) : fields_(code), playback_(fields_, kContexts, 1) {
    fields_.finish("the code of the coefficients");
  }

  void finish() override {
    fill_step();
    playback_.finish();
  }

 private:
  lanes::Playback& stream() override { return playback_; }

  FieldReader fields_;
  lanes::Playback playback_;
};

std::unique_ptr<ValueEncoder> new_encoder(std::size_t rows) {
  return std::make_unique<LaneEncoder>(rows);
}

std::unique_ptr<ValueDecoder> new_decoder(ByteView code) {
  return std::make_unique<LaneDecoder>(code);
}

}  // namespace
}  // namespace qcodec::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qcodec::jpeg {

std::unique_ptr<ValueEncoder> make_lane_encoder(std::size_t rows, VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, new_encoder)(rows);
}

std::unique_ptr<ValueDecoder> make_lane_decoder(ByteView code, VectorTarget target) {
  return QCODEC_VECTOR_VERSION(target, new_decoder)(code);
}

}  // namespace qcodec::jpeg
#endif
