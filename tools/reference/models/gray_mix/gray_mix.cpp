// docs/format/gray-mix.md: tiles, a pel, and the halvings.

#include "tools/reference/coders/range_coder.h"
#include "tools/reference/models/gray_mix/corrector.h"
#include "tools/reference/models/gray_mix/distribution.h"
#include "tools/reference/models/gray_mix/guess.h"
#include "tools/reference/models/models.h"

namespace reference {
namespace gray_mix {
namespace {

constexpr Int kTrustedMean = two_to(30) - two_to(24);

struct Score {
  Int mean = kTrustedMean;
  Int divisor = 4;

  void learn(bool hit) {
    mean += (hit * two_to(30) - mean) / divisor;
    divisor = min(divisor + 1, 4096);
  }
};

Int chance(Int odds) { return sig(lim(odds, 5120) * 4096) >> 8; }

// What starts afresh in each tile.
struct Tile {
  explicit Tile(const Shape& shape)
      : v(shape, shape.largest / 2),
        e(shape, 0),
        matcher(shape, v),
        predictors(shape),
        guess(shape) {}

  Canvas v;
  Canvas e;
  Matcher matcher;
  Predictors predictors;
  Guess guess;
};

class StripeDecoder {
 public:
  StripeDecoder(RangeDecoder& decoder, const Shape& stripe)
      : decoder_(decoder),
        largest_(stripe.largest),
        level_bias_(largest_ + 1),
        evidence_(largest_ + 1, 1024),
        corrector_(stripe) {}

  Samples decode_tile(const Shape& shape) {
    Tile tile(shape);
    Samples samples;
    for (Int y = 0; y < shape.height; ++y) {
      for (Int x = 0; x < shape.width; ++x) {
        const Int pos = tile.v.position(x, y);
        samples.push_back(decode_pel(tile, {x, y, pos, tile.v.around(pos)}));
        tile.v.set(pos, samples.back());
      }
      tile.v.end_row(y);
      tile.e.end_row(y);
    }
    return samples;
  }

 private:
  Int decode_pel(Tile& tile, const Pel& pel) {
    const std::optional<Obvious> obvious = tile.matcher.obvious(pel);
    if (!obvious) {
      run_ = 0;
      return decode_in_full(tile, pel);
    }
    Score& score = scores_[obvious->kind][bit_length(run_)];
    Int v = obvious->sample;
    if (score.mean >= kTrustedMean &&
        decoder_.decide(min(score.mean >> 8, two_to(22) - 4), 22) == 1) {
      tile.e.set(pel.pos, 0);
      tile.matcher.take_shortcut(pel);
    } else {
      v = decode_in_full(tile, pel);
    }
    const bool hit = v == obvious->sample;
    score.learn(hit);
    run_ = hit ? min(run_ + 1, 2048) : 0;
    return v;
  }

  Int decode_in_full(Tile& tile, const Pel& pel) {
    const Around e = tile.e.around(pel.pos);
    const Match match = tile.matcher.find(pel);
    Guess& guess = tile.guess;
    guess.make(pel, e, tile.predictors.predict(pel));
    const bool obvious = tile.matcher.obvious(pel).has_value();
    const Outputs o = network_.evaluate(guess.inputs(pel, e, match, obvious));
    const Distribution distribution(o, guess.centre(), guess.spread(), largest_);

    const Int v = halve(distribution, pel, match);

    tile.e.set(pel.pos, 64 * v - guess.centre());
    tile.predictors.learn(pel, v);
    guess.learn(pel, v);
    network_.learn(distribution.gradients(v), count_);
    ++count_;
    return v;
  }

  Int halve(const Distribution& distribution, const Pel& pel, const Match& match) {
    correcting_ = benefit_ >= 6144 || count_ < 8192 || count_ % 4099 < 256;
    Int v = 0;
    Int end = largest_ + 1;
    for (Int level = bit_length(largest_) - 1; level >= 0; --level) {
      const Int mid = v + two_to(level);
      if (mid > largest_) continue;
      const Int below_mid = distribution.below(mid);
      const Int odds =
          log(distribution.below(end) - below_mid) - log(below_mid - distribution.below(v));
      const int bit = abs(odds) >= 2304 ? decoder_.decide(chance(odds), 22)
                                        : decide_in_doubt(pel, match, {level, mid}, odds);
      if (bit == 1) {
        v = mid;
      } else {
        end = mid;
      }
    }
    return v;
  }

  int decide_in_doubt(const Pel& pel, const Match& match, const Halving& halving, Int odds) {
    Int& level_bias = level_bias_[halving.mid];
    Int& evidence = evidence_[halving.mid];
    odds += rs(level_bias, 8);
    const Int p = chance(odds);
    const Int p2 =
        correcting_ ? chance(odds + corrector_.correction(pel, match, halving, odds)) : p;
    const int bit = decoder_.decide(p2, 22);

    const Int expected = p >> 7;
    evidence = min(evidence + ((expected * (32768 - expected)) >> 22), 32768);
    level_bias = lim(level_bias + (32768 * bit - expected) * 768 / evidence, 11 * 65536);
    if (correcting_) {
      corrector_.learn(bit, p2, expected);
      const Int saved = bit == 1 ? log(p2) - log(p) : log(two_to(22) - p2) - log(two_to(22) - p);
      benefit_ += saved - rs(benefit_, 12);
    }
    return bit;
  }

  RangeDecoder& decoder_;
  Int largest_;
  Score scores_[4][13];
  Int count_ = 0;
  Int run_ = 0;
  Network network_;
  std::vector<Int> level_bias_;
  std::vector<Int> evidence_;
  Corrector corrector_;
  Int benefit_ = 0;
  bool correcting_ = false;
};

}  // namespace
}  // namespace gray_mix

Samples decode_gray_mix(View code, const Shape& stripe) {
  RangeDecoder decoder(code);
  gray_mix::StripeDecoder model(decoder, stripe);
  Samples samples =
      decode_tiles(stripe, 4096, 2048, [&](const Shape& tile) { return model.decode_tile(tile); });
  decoder.finish();
  return samples;
}

}  // namespace reference
