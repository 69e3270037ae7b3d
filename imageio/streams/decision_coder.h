#pragma once

// An entropy coder for corrections. It serves both directions: each function codes the value
// that it is given or, when decoding, ignores it, and returns the value.

#include <array>
#include <cstdint>
#include <optional>

#include "codec/bytes.h"
#include "codec/range_coder.h"

namespace qcodec {

// How often a decision has gone each way, in halves.
struct Odds {
  std::uint16_t ones = 1;
  std::uint16_t total = 2;
};

// For numbers below 2^32: the odds of each longer bit length, and of the bit after the leading one.
struct NumberOdds {
  std::array<Odds, 32> longer;
  std::array<Odds, 33> second_bit;
};

struct DifferenceOdds {
  Odds nonzero;
  Odds negative;
  std::array<NumberOdds, 2> size;
};

class DecisionCoder {
 public:
  DecisionCoder() = default;
  explicit DecisionCoder(ByteView corrections) : decoder_(corrections) {}

  bool decoding() const { return decoder_.has_value(); }

  bool flag(Odds& odds, bool value) {
    constexpr int kMaxTotal = 1 << 13;
    value = decide((std::uint32_t{odds.ones} << 16) / odds.total, value);
    odds.ones += value ? 2 : 0;
    odds.total += 2;
    if (odds.total >= kMaxTotal) {
      const int zeros = (odds.total - odds.ones + 1) / 2;
      odds.ones = (odds.ones + 1) / 2;
      odds.total = odds.ones + zeros;
    }
    return value;
  }

  // All values are taken to be equally likely.
  std::uint32_t bits(int count, std::uint32_t value) {
    std::uint32_t result = 0;
    while (count-- > 0) result = 2 * result + (decide(1 << 15, (value >> count & 1) != 0) ? 1 : 0);
    return result;
  }

  std::uint32_t number(NumberOdds& odds, std::uint32_t value) {
    int length = 0;
    while (length < 32 && flag(odds.longer[length], value >> length != 0)) ++length;
    if (length < 2) return length;
    const int low = length - 2;
    const std::uint32_t top = flag(odds.second_bit[length], (value >> low & 1) != 0) ? 3 : 2;
    return top << low | bits(low, value);
  }

  // Codes how `value` differs from `expected`, and checks that it lies in min..max.
  std::int64_t near(DifferenceOdds& odds, std::int64_t expected, std::int64_t value,
                    std::int64_t min, std::int64_t max) {
    std::int64_t result = expected;
    if (flag(odds.nonzero, value != expected)) {
      const bool negative = flag(odds.negative, value < expected);
      const std::int64_t size = negative ? expected - value : value - expected;
      const std::int64_t coded = std::int64_t{1} + number(odds.size[negative ? 1 : 0], size - 1);
      result += negative ? -coded : coded;
    }
    require(result >= min && result <= max);
    return result;
  }

  static void require(bool sound) {
    if (!sound) throw_damaged("a recipe's corrections do not fit its data");
  }

  Bytes finish_encoding() { return encoder_.finish(); }
  void finish_decoding() const { decoder_->finish(); }

 private:
  bool decide(std::uint32_t probability_of_one, bool bit) {
    if (!decoder_) return encoder_.code(probability_of_one, bit);
    require(!decoder_->overrun());
    return decoder_->code(probability_of_one, bit);
  }

  RangeEncoder encoder_;
  std::optional<RangeDecoder> decoder_;
};

}  // namespace qcodec
