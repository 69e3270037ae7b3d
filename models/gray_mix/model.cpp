#include "models/gray_mix/model.h"

#include <algorithm>
#include <cstdint>
#include <memory>

#include "codec/error.h"
#include "codec/range_coder.h"
#include "models/cost_meter.h"
#include "models/gray_mix/distribution.h"
#include "models/gray_mix/forecaster.h"
#include "models/gray_mix/halver.h"
#include "models/gray_mix/network.h"
#include "models/gray_mix/shortcut.h"

namespace qcodec {

namespace tables {
ByteView gray_mix_weights();
}

namespace gray_mix {
namespace {

// Tiles bound the memory that a stripe of any shape needs.
constexpr int kTileWidth = 4096;
constexpr int kTileHeight = 2048;

template <typename Coder, typename Stripe>
class StripeCoder {
 public:
  StripeCoder(Coder& coder, Stripe stripe, VectorTarget target)
      : coder_(coder),
        stripe_(stripe),
        forecaster_(Forecaster::create(target)),
        network_(Network::create(tables::gray_mix_weights(), target)),
        halver_(stripe, target) {}

  void code() {
    for (int top = 0; top < stripe_.height; top += kTileHeight) {
      for (int left = 0; left < stripe_.width; left += kTileWidth) code_tile(left, top);
    }
  }

 private:
  void code_tile(int left, int top) {
    const RasterShape tile = {std::min(stripe_.width - left, kTileWidth),
                              std::min(stripe_.height - top, kTileHeight), stripe_.max_sample};
    forecaster_->start_tile(tile);
    for (int y = top; y < top + tile.height; ++y) {
      for (int x = left; x < left + tile.width; ++x) {
        if constexpr (Coder::kDecoding) {
          stripe_.set_sample(x, y, code_pel(0));
        } else {
          code_pel(stripe_.sample(x, y));
        }
        if constexpr (requires { coder_.charge_to(x, y); }) coder_.charge_to(x, y);
      }
      if constexpr (Coder::kDecoding) {
        if (coder_.overrun()) coder_.finish();  // Which throws.
      }
    }
  }

  // Encoding, `sample` is coded. Decoding, it is ignored and the decoded value returned.
  int code_pel(int sample) {
    const Obvious obvious = forecaster_->obvious();
    if (obvious.exists() && take_shortcut(obvious, sample)) {
      sample = obvious.sample;
      forecaster_->skip(sample);
    } else {
      sample = code_in_full(sample);
    }
    shortcut_.learn(obvious, sample);
    return sample;
  }

  bool take_shortcut(const Obvious& obvious, int sample) {
    const Shortcut::Score& score = shortcut_.score(obvious);
    return score.reliable() && coder_.template code<Shortcut::kProbabilityBits>(
                                   score.probability(), sample == obvious.sample);
  }

  int code_in_full(int sample) {
    const Forecast& forecast = forecaster_->forecast();
    halver_.start_pel(forecast);
    const Distribution distribution(network_->evaluate(forecast.inputs), forecast.guess,
                                    stripe_.max_sample);
    sample = halver_.code(coder_, distribution, sample);
    network_->learn(distribution.gradients(sample), learning_rate());
    forecaster_->learn(sample);
    ++pels_learned_;
    return sample;
  }

  // It decays as the network adapts to the image.
  int learning_rate() const {
    constexpr std::int64_t kHalfLife = 1 << 17;
    constexpr int kFirstRate = 176;
    constexpr int kLastRate = 36;
    return kLastRate +
           static_cast<int>((kFirstRate - kLastRate) * kHalfLife / (kHalfLife + pels_learned_));
  }

  Coder& coder_;
  Stripe stripe_;
  std::unique_ptr<Forecaster> forecaster_;
  std::unique_ptr<Network> network_;
  Shortcut shortcut_;
  Halver halver_;
  std::int64_t pels_learned_ = 0;
};

template <typename Coder, typename Stripe>
void code_stripe(Coder& coder, Stripe stripe, const ModelSettings& settings) {
  if (stripe.bilevel()) {
    throw Error(ErrorKind::invalid_argument, "the gray-mix model cannot code a bilevel image");
  }
  StripeCoder(coder, stripe, settings.target).code();
}

}  // namespace
}  // namespace gray_mix

// Every stripe has to learn the image anew, so small pages stay whole. Others get an even number of
// stripes, which keeps two threads busy to the end.
int gray_mix_stripe_rows(const RasterShape& plane) {
  constexpr std::size_t kMostPelsWhole = std::size_t{1} << 21;
  constexpr std::size_t kMostPelsInTwo = std::size_t{10} << 20;
  if (plane.pels() <= kMostPelsWhole) return plane.height;
  const std::size_t stripes = 2 * divide_up(plane.pels(), kMostPelsInTwo);
  return static_cast<int>(divide_up<std::size_t>(plane.height, stripes));
}

Bytes encode_gray_mix(RasterView stripe, const ModelSettings& settings) {
  RangeEncoder encoder;
  gray_mix::code_stripe(encoder, stripe, settings);
  return encoder.finish();
}

void decode_gray_mix(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  RangeDecoder decoder(code);
  gray_mix::code_stripe(decoder, stripe, settings);
  decoder.finish();
}

void measure_gray_mix(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  CostMeter<RangeEncoder> meter(costs);
  gray_mix::code_stripe(meter, stripe, settings);
}

}  // namespace qcodec
