#include "models/bilevel/seven_pel.h"

#include <algorithm>
#include <array>

#include "codec/binary_coders.h"
#include "models/bilevel/pel_loop.h"
#include "models/cost_meter.h"

namespace qcodec {

namespace {

constexpr int kLeftPels = 2;
constexpr int kAboveReach = 2;  // To either side.

// The row above and the current one, unpacked end to end.
class RowPair {
 public:
  explicit RowPair(int width) : width_(width), pels_(2 * (width_ + kPelBlock)) {}

  std::uint8_t* current() { return pels_.data() + kPelBlock + width_; }

  void advance() {
    std::shift_left(pels_.begin(), pels_.end(), width_);
    std::fill(current(), pels_.data() + pels_.size(), 0);
  }

  // On the narrowest pages, some neighbours would be the pel itself or a later one. They read 0.
  Taps taps(int x, bool encoding) {
    Taps result;
    for (int back = 1; encoding && back <= kLeftPels; ++back)
      result.pels[back - 1] = current() + x - back;
    for (int right = -kAboveReach; right <= kAboveReach && right < width_; ++right) {
      result.pels[kLeftPels + kAboveReach + right] = current() + x - width_ + right;
    }
    return result;
  }

 private:
  std::ptrdiff_t width_;
  Bytes pels_;
};

template <BinaryCoder Coder, typename Byte>
void code_stripe(Coder& coder, RasterRef<Byte> stripe, VectorTarget target) {
  std::array<typename Coder::State, 128> states{};
  LineContexts line(target);
  LeftPels<Coder> left((1 << kLeftPels) - 1);
  RowPair rows(stripe.width);

  // The last pels of a row see its first ones, so a line must stop short of them.
  const int longest_line = std::clamp(stripe.width - kAboveReach, 1, kMaxLinePels);
  for (int y = 0; y < stripe.height; ++y, rows.advance()) {
    if constexpr (!Coder::kDecoding) {
      for_each_line(stripe.width, [&](int x, int length) {
        line.unpack(stripe.row(y) + x / 8, length, rows.current() + x);
      });
    }
    const auto code_part = [&](int x, int length) {
      std::uint8_t* const pels = rows.current() + x;
      line.prepare(rows.taps(x, !Coder::kDecoding), Coder::kDecoding ? nullptr : pels, ~BlockSet{0},
                   length);
      code_line(coder, left, states.data(), line, pels, length);
    };
    for_each_line(stripe.width, code_part, longest_line);
    if constexpr (Coder::kDecoding) {
      for_each_line(stripe.width, [&](int x, int length) {
        line.pack(rows.current() + x, length, stripe.row(y) + x / 8);
      });
      if (coder.overrun()) coder.finish();
    }
  }
}

template <typename Encoder>
Encoder make_encoder(int spacer_bits) {
  if constexpr (std::same_as<Encoder, QEncoder<typename Encoder::State>>) {
    return Encoder(spacer_bits);
  } else {
    return Encoder();
  }
}

Bytes encode(RasterView stripe, const ModelSettings& settings, int spacer_bits) {
  return with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    auto encoder = make_encoder<typename Pair::Encoder>(spacer_bits);
    code_stripe(encoder, stripe, settings.target);
    return encoder.finish();
  });
}

}  // namespace

Bytes encode_seven_pel(RasterView stripe, const ModelSettings& settings) {
  return encode(stripe, settings, kPatentSpacerBits);
}

Bytes encode_seven_pel_as_in_paper(RasterView page, CoderId coder) {
  return encode(page, {coder}, kPaperSpacerBits);
}

void decode_seven_pel(ByteView code, RasterSpan stripe, const ModelSettings& settings) {
  with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    typename Pair::Decoder decoder(code);
    code_stripe(decoder, stripe, settings.target);
    decoder.finish();
  });
}

void measure_seven_pel(RasterView stripe, const ModelSettings& settings, CostMap& costs) {
  with_binary_coder(settings.coder, [&]<typename Pair>(Pair) {
    PelMeter<typename Pair::Encoder> meter(costs, stripe.width);
    code_stripe(meter, stripe, settings.target);
  });
}

}  // namespace qcodec
