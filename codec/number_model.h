#pragma once

// An adaptive code for the small numbers of side information, on the range coder.

#include <array>
#include <cstdint>

namespace qcodec {

// 0, -1, 1, -2, 2 ... as 0, 1, 2, 3, 4 ...
constexpr int fold_sign(int value) { return value < 0 ? -2 * value - 1 : 2 * value; }
constexpr int unfold_sign(int folded) { return folded % 2 != 0 ? -(folded / 2) - 1 : folded / 2; }

// Learns the distribution of numbers below 2^kMaxLength. A number is its length in unary, then its
// bits after the leading one. Each of these decisions has its own pair of counts.
class NumberModel {
 public:
  static constexpr int kMaxLength = 17;

  // A decoder ignores `value`.
  template <typename Coder>
  int code(Coder& coder, int value) {
    int length = 0;
    while (length < kMaxLength && longer_[length].code(coder, value >> length != 0)) ++length;
    int result = length > 0 ? 1 : 0;
    for (int bit = length - 2; bit >= 0; --bit) {
      result = 2 * result + bits_[length][bit].code(coder, (value >> bit & 1) != 0);
    }
    return result;
  }

  template <typename Coder>
  int code_signed(Coder& coder, int value) {
    return unfold_sign(code(coder, fold_sign(value)));
  }

 private:
  class Decision {
   public:
    template <typename Coder>
    bool code(Coder& coder, bool bit) {
      bit = coder.code((std::uint32_t{ones_} << 16) / total_, bit);
      if (total_ < kMaxTotal) {
        ones_ += bit ? 2 : 0;
        total_ += 2;
      }
      return bit;
    }

   private:
    static constexpr int kMaxTotal = 0x8000;

    // In halves, so that each side starts with half an occurrence.
    std::uint16_t ones_ = 1;
    std::uint16_t total_ = 2;
  };

  std::array<Decision, kMaxLength> longer_;
  std::array<std::array<Decision, kMaxLength - 1>, kMaxLength + 1> bits_;
};

}  // namespace qcodec
