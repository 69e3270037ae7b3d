// docs/format/range-coder.md
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

class RangeDecoder {
 public:
  explicit RangeDecoder(View string) : string_(string) {
    for (int i = 0; i < 4; ++i) take_byte();
  }

  // The probability of a 1 is p / 2^bits, which is neither 0 nor 1.
  int decide(Int p, int bits) {
    const auto split = static_cast<std::uint32_t>((range_ * p) >> bits);
    const int bit = offset_ < split ? 1 : 0;
    if (bit == 1) {
      range_ = split;
    } else {
      offset_ -= split;
      range_ -= split;
    }
    while (range_ < two_to(24)) {
      range_ <<= 8;
      take_byte();
    }
    return bit;
  }

  void finish() const { require(past_end_ == 3, "a code string is too long"); }

 private:
  void take_byte() {
    offset_ <<= 8;
    if (string_.empty()) {
      ++past_end_;
      require(past_end_ <= 3, "a code string ends too soon");
    } else {
      offset_ |= string_.byte();
    }
  }

  Fields string_;
  std::uint32_t range_ = 0xFFFFFFFF;
  std::uint32_t offset_ = 0;
  int past_end_ = 0;
};

class NumberModel {
 public:
  Int number(RangeDecoder& decoder) {
    int length = 0;
    while (length < 17 && longer_[length].decode(decoder) == 1) ++length;
    if (length == 0) return 0;
    Int n = 1;
    for (int i = length - 2; i >= 0; --i) n = 2 * n + bit_[length][i].decode(decoder);
    return n;
  }

  Int signed_number(RangeDecoder& decoder) { return to_signed(number(decoder)); }

 private:
  struct Counter {
    Int ones = 1;
    Int total = 2;

    int decode(RangeDecoder& decoder) {
      const int b = decoder.decide((ones << 16) / total, 16);
      if (total < 0x8000) {
        ones += 2 * b;
        total += 2;
      }
      return b;
    }
  };

  Counter longer_[17];
  Counter bit_[18][16];
};

}  // namespace reference
