// ITU-T T.88, Annex E.2: the arithmetic encoder that docs/format/jbig2.md names.
#pragma once

#include "tools/reference/conventions.h"

namespace reference::jbig2 {

struct Estimate {
  Int qe;
  int nmps;
  int nlps;
  int switches;
};

// Table E.1, without its last row, which no context reaches from the first.
constexpr Estimate kEstimates[46] = {
    {0x5601, 1, 1, 1},   {0x3401, 2, 6, 0},   {0x1801, 3, 9, 0},   {0x0AC1, 4, 12, 0},
    {0x0521, 5, 29, 0},  {0x0221, 38, 33, 0}, {0x5601, 7, 6, 1},   {0x5401, 8, 14, 0},
    {0x4801, 9, 14, 0},  {0x3801, 10, 14, 0}, {0x3001, 11, 17, 0}, {0x2401, 12, 18, 0},
    {0x1C01, 13, 20, 0}, {0x1601, 29, 21, 0}, {0x5601, 15, 14, 1}, {0x5401, 16, 14, 0},
    {0x5101, 17, 15, 0}, {0x4801, 18, 16, 0}, {0x3801, 19, 17, 0}, {0x3401, 20, 18, 0},
    {0x3001, 21, 19, 0}, {0x2801, 22, 19, 0}, {0x2401, 23, 20, 0}, {0x2201, 24, 21, 0},
    {0x1C01, 25, 22, 0}, {0x1801, 26, 23, 0}, {0x1601, 27, 24, 0}, {0x1401, 28, 25, 0},
    {0x1201, 29, 26, 0}, {0x1101, 30, 27, 0}, {0x0AC1, 31, 28, 0}, {0x09C1, 32, 29, 0},
    {0x08A1, 33, 30, 0}, {0x0521, 34, 31, 0}, {0x0441, 35, 32, 0}, {0x02A1, 36, 33, 0},
    {0x0221, 37, 34, 0}, {0x0141, 38, 35, 0}, {0x0111, 39, 36, 0}, {0x0085, 40, 37, 0},
    {0x0049, 41, 38, 0}, {0x0025, 42, 39, 0}, {0x0015, 43, 40, 0}, {0x0009, 44, 41, 0},
    {0x0005, 45, 42, 0}, {0x0001, 45, 43, 0}};

class MqEncoder {
 public:
  void encode(Int cx, Int d) {
    Context& context = contexts_[cx];
    const Estimate& estimate = kEstimates[context.index];
    const bool is_mps = d == context.mps;
    a_ -= estimate.qe;
    const bool exchanged = a_ < estimate.qe;
    if (is_mps != exchanged) {
      c_ += estimate.qe;
    } else {
      a_ = estimate.qe;
    }
    if (a_ >= 0x8000) return;
    context.index = is_mps ? estimate.nmps : estimate.nlps;
    if (!is_mps) context.mps ^= estimate.switches;
    while (a_ < 0x8000) {
      a_ <<= 1;
      c_ <<= 1;
      if (--ct_ == 0) byte_out();
    }
  }

  Bytes flush() {
    const Int top = c_ + a_;
    c_ |= 0xFFFF;
    if (c_ >= top) c_ -= 0x8000;
    for (int i = 0; i < 2; ++i) {
      c_ <<= ct_;
      byte_out();
    }
    if (bytes_.back() != 0xFF) bytes_.push_back(0xFF);
    bytes_.push_back(0xAC);
    return {bytes_.begin() + 1, bytes_.end()};
  }

 private:
  struct Context {
    int index = 0;
    int mps = 0;
  };

  void byte_out() {
    if (bytes_.back() != 0xFF && c_ >= 0x8000000) {
      ++bytes_.back();
      c_ &= 0x7FFFFFF;
    }
    ct_ = bytes_.back() == 0xFF ? 7 : 8;
    bytes_.push_back(c_ >> (27 - ct_));
    c_ &= two_to(27 - ct_) - 1;
  }

  std::vector<Context> contexts_ = std::vector<Context>(65536);
  Bytes bytes_ = {0};  // The first stands before the code.
  Int a_ = 0x8000;
  Int c_ = 0;
  Int ct_ = 12;
};

}  // namespace reference::jbig2
