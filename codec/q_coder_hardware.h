#pragma once

// The Q-Coder in the paper's hardware convention, a shift at a time. This is the form to read, and
// the one that q_coder.h is tested against.
//
// The interval is close enough to 1 that Qe stands in for interval * Qe. The LPS takes that much at
// the bottom, and the MPS the rest.

#include <cstddef>
#include <cstdint>

#include "codec/q_code_string.h"
#include "codec/q_estimator.h"

namespace qcodec {

template <typename StateType>
class HardwareQEncoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = false;

  explicit HardwareQEncoder(int spacer_bits = kPatentSpacerBits)
      : string_(spacer_bits), countdown_(string_.first_countdown()) {}

  bool code(State& state, bool bit) {
    const int qe = state.qe();
    const bool lps = bit != state.mps();
    if (lps) {
      interval_ = qe;
    } else {
      bottom_ += qe;
      interval_ -= qe;
    }
    update(state, lps, interval_ < kQMinInterval);
    while (interval_ < kQMinInterval) {
      interval_ <<= 1;
      bottom_ <<= 1;
      if (--countdown_ == 0) countdown_ = string_.put_byte(bottom_);
    }
    return bit;
  }

  Bytes finish() { return string_.flush(bottom_, countdown_); }

 private:
  QStringWriter string_;
  int interval_ = kQMinInterval;
  std::uint64_t bottom_ = 0;
  int countdown_;
};

// Spacer bits do not concern a decoder: they change when bytes are written, not what they mean.
template <typename StateType>
class HardwareQDecoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = true;

  explicit HardwareQDecoder(ByteView string) : string_(before_escape(string)) {
    for (int i = 0; i < kQFractionBits; ++i) shift_in();
  }

  bool code(State& state, bool /*ignored*/) {
    const int qe = state.qe();
    const bool lps = offset_ >> 8 < static_cast<std::uint32_t>(qe);
    const bool bit = state.mps() != lps;
    if (lps) {
      interval_ = qe;
    } else {
      offset_ -= qe << 8;
      interval_ -= qe;
    }
    update(state, lps, interval_ < kQMinInterval);
    for (; interval_ < kQMinInterval; interval_ <<= 1) shift_in();
    return bit;
  }

  bool overrun() const { return position_ > string_.size(); }

  void finish() const {
    if (overrun()) throw_damaged("the code string is cut short");
  }

 private:
  void shift_in() {
    if (countdown_ == 0) {
      const bool stuffed = last_byte_ == 0xFF;
      last_byte_ = position_ < string_.size() ? string_[position_] : 0;
      ++position_;
      offset_ += last_byte_ << stuffed;
      countdown_ = 8 - stuffed;
    }
    offset_ <<= 1;
    --countdown_;
  }

  ByteView string_;
  std::size_t position_ = 0;
  std::uint32_t last_byte_ = 0;
  int interval_ = kQMinInterval;
  std::uint32_t offset_ = 0;  // Of the code string from the bottom, above a byte on its way in.
  int countdown_ = 0;
};

}  // namespace qcodec
