#pragma once

// Rissanen and Mohiuddin's multiplication-free arithmetic code.
//
// An exact coder gives symbol i the share A n(i) / N of the interval A. Here A and the total count
// N are both shifted into [0.75, 1.5), their ratio is taken to be 1, and the share is just the
// shifted count. One symbol, best the most frequent, receives what the others leave.
//
// Every `code` reads its symbol when encoding, and ignores it when decoding. It returns the symbol.

#include <bit>
#include <cstdint>

#include "codec/code_register.h"
#include "codec/symbol_counts.h"

namespace qcodec {

// Which symbol of the binary form takes the lower part of the interval, and so leaves C alone.
enum class BinaryOrdering {
  hardware,  // The less probable. The other moves C and A, which circuits do at once.
  software,  // The more probable, which then costs one subtraction.
};

// Register is CodeWriter or CodeReader. Totals must be less than 1.5 * 2^(Width - 1).
template <template <int> typename Register, int Width = 16>
class MultialphabetCoder : public RegisterCoder<Register<Width>> {
 public:
  using State = BitCounts;
  using RegisterCoder<Register<Width>>::RegisterCoder;
  using RegisterCoder<Register<Width>>::kDecoding;

  template <int Capacity>
  int code(const SymbolCounts<Capacity>& counts, int symbol) {
    int scale = normalising_shift(counts.total());
    if (counts.last_start() << scale >= a_) --scale;  // Halve, or the last would get nothing.
    const std::uint32_t last_start = counts.last_start() << scale;
    if constexpr (kDecoding) {
      const std::uint32_t point = this->c_.value();
      symbol = point >= last_start ? counts.last() : counts.find(point >> scale);
    }
    if (symbol == counts.last()) {
      narrow(last_start, a_ - last_start);
    } else {
      narrow(counts.start(symbol) << scale, counts.count(symbol) << scale);
    }
    return symbol;
  }

  template <int Capacity>
  int code(AdaptiveCounts<Capacity>& model, int symbol) {
    static_assert(kMaxCountTotal < kLowest);
    symbol = code(model.counts(), symbol);
    model.update(symbol);
    return symbol;
  }

  // The binary form, which codes whether the less probable symbol (LPS) occurred. Its count is at
  // most half the total, so there is never a need to halve.
  template <BinaryOrdering Ordering = BinaryOrdering::software>
  bool code_binary(unsigned lps_count, unsigned total, bool is_lps) {
    constexpr bool kLpsAbove = Ordering == BinaryOrdering::software;
    const std::uint32_t lps_size = lps_count << normalising_shift(total);
    const std::uint32_t split = kLpsAbove ? a_ - lps_size : lps_size;
    const bool above = kDecoding ? this->c_.value() >= split : is_lps == kLpsAbove;
    if (above) {
      narrow(split, a_ - split);
    } else {
      narrow(0, split);
    }
    return above == kLpsAbove;
  }

  bool code(State& state, bool bit) {
    static_assert(kMaxCountTotal < kLowest);
    const bool mps = state.mps();
    bit = mps != code_binary(state.lps_count(), state.total(), bit != mps);
    state.update(bit);
    return bit;
  }

  // The low `count` bits of `value`, at exactly one bit each: A is cut in two and doubled again.
  std::uint32_t code_bits(int count, std::uint32_t value) {
    std::uint32_t coded = 0;
    while (count-- > 0) {
      this->c_.shift(1);
      const bool bit = kDecoding ? this->c_.value() >= a_ : (value >> count & 1) != 0;
      this->c_.advance(bit ? a_ : 0);
      coded = coded << 1 | bit;
    }
    return coded;
  }

  // With Width fraction bits, like C. That is one more than the papers' A has, so that halving
  // loses nothing and no symbol's share can reach zero.
  std::uint32_t interval_register() const { return a_; }

  double length() const { return this->c_.length(a_); }
  std::size_t bytes_written() const { return this->c_.bytes_written(); }

 private:
  static constexpr std::uint32_t kOne = 1U << Width;
  static constexpr std::uint32_t kLowest = kOne - (kOne >> 2);

  // The left shift that brings `value` into [0.75, 1.5).
  static int normalising_shift(std::uint32_t value) {
    const int to_one = Width + 1 - static_cast<int>(std::bit_width(value));  // Into [1, 2).
    return value << to_one >= 2 * kLowest ? to_one - 1 : to_one;
  }

  void narrow(std::uint32_t start, std::uint32_t size) {
    this->c_.advance(start);
    a_ = size;
    if (size >= kLowest) return;
    const int shift = normalising_shift(size);
    a_ <<= shift;
    this->c_.shift(shift);
  }

  std::uint32_t a_ = kOne;
};

using MultialphabetEncoder = MultialphabetCoder<CodeWriter>;
using MultialphabetDecoder = MultialphabetCoder<CodeReader>;

}  // namespace qcodec
