// docs/format/skew.md
#pragma once

#include "tools/reference/coders/coders.h"
#include "tools/reference/conventions.h"

namespace reference {

constexpr Int odds(Int qe) { return 5461 / clamp(qe, 1, 2730) - 1; }

class CodeRegister {
 public:
  CodeRegister(View string, int width) : string_(string) { shift(width); }

  Int value() const { return bits_ >> spare_; }
  void subtract(Int n) { bits_ -= n << spare_; }

  void shift(Int n) {
    spare_ -= n;
    while (spare_ < 0) {
      const int count = last_ == 0xFF ? 7 : 8;
      last_ = string_.byte();
      bits_ = (bits_ << count) + last_;
      spare_ += count;
    }
    // A sound string stays below twice the widest interval. A damaged one would overflow `bits_`.
    require(value() < two_to(18), "a code string leaves its interval");
  }

  void finish() {
    if (last_ == 0xFF) require(string_.byte() == 0, "a code string ends wrongly");
    require(string_.empty(), "a code string is too long");
  }

 private:
  Fields string_;
  Int bits_ = 0;
  Int spare_ = 0;
  int last_ = 0;
};

class SkewDecoder {
 public:
  struct Context {
    int mps;
    Int count;
  };

  explicit SkewDecoder(View string) : c_(string, 15) {}

  static Context start(Prior prior = {}) { return {prior.mps, odds(prior.qe)}; }

  int decode(Context& context) {
    const int mps = context.mps;
    const Int k = bit_length(context.count);
    const Int size = 0x8000 >> k;
    if (c_.value() < size) {
      c_.shift(k);
      t_ = 0x8000;
      if (context.count > 1) {
        context.count >>= 1;
      } else {
        context.mps = 1 - mps;
      }
      return 1 - mps;
    }
    c_.subtract(size);
    t_ -= size;
    if (t_ < 0x8000) {
      c_.shift(1);
      t_ <<= 1;
    }
    context.count = min(context.count + 1, 32767);
    return mps;
  }

  void finish() { c_.finish(); }

 private:
  CodeRegister c_;
  Int t_ = 0x8000;
};

}  // namespace reference
