#pragma once

// The Q-Coder in the software convention: the same code string as q_coder_hardware.h, faster.
//
// There, an MPS raises the bottom of the interval by Qe and shrinks it by as much, so the top stays
// where it is. Keeping the top instead leaves an MPS one subtraction, and only an LPS moves the
// code register. Going further, both sides keep the interval as `slack`: how much can be subtracted
// before anything else has to happen. A run of n MPS in one context is then one subtraction too.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/q_code_string.h"
#include "codec/q_estimator.h"

namespace qcodec {

namespace q_detail {

// The shift that brings an interval of 1 or more back to kQMinInterval or more.
inline int renormalising_shift(int interval) {
  return __builtin_clz(static_cast<unsigned>(interval)) - (31 - kQFractionBits);
}

// Codes up to `count` MPS, as many as fit in `slack`, and returns how many.
template <typename State>
int skip(State& state, int& slack, int count) {
  const int room = std::min(slack, state.spare());
  if (std::int64_t{count} * state.qe() > room) [[unlikely]]
    count = std::max(room, 0) / state.qe();
  slack -= count * state.qe();
  state.spend(count * state.qe());
  return count;
}

}  // namespace q_detail

template <typename StateType>
class QEncoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = false;

  explicit QEncoder(int spacer_bits = kPatentSpacerBits)
      : string_(std::make_unique<QStringWriter>(spacer_bits)),
        countdown_(string_->first_countdown()) {}

  bool code(State& state, bool bit) {
    const int qe = state.qe();
    const int lps = -static_cast<int>(bit != state.mps());  // A mask, so that one branch serves.
    slack_ -= qe;
    if ((slack_ | lps) >= 0) [[likely]] {
      state.spend(qe);
      return bit;
    }
    const int mps_interval = slack_ + kQMinInterval;
    const int interval = (qe & lps) | (mps_interval & ~lps);
    const int shift = q_detail::renormalising_shift(interval);
    state.renormalise(lps != 0);
    top_ = (top_ - (mps_interval & lps)) << shift;
    slack_ = (interval << shift) - kQMinInterval;
    countdown_ -= shift;
    while (countdown_ <= 0) put_byte();
    return bit;
  }

  int skip(State& state, int count) { return q_detail::skip(state, slack_, count); }

  Bytes finish() { return string_->flush(top_ - interval(), countdown_); }

 private:
  int interval() const { return slack_ + kQMinInterval; }

  // Bytes come off the bottom, which only rises. So an LPS never borrows from a byte that is out.
  void put_byte() {
    std::uint64_t bottom = top_ - interval();
    countdown_ += string_->put_byte(bottom, -countdown_);
    top_ = bottom + interval();
  }

  // On the heap, so that no pointer to this object escapes and its fields can live in registers.
  std::unique_ptr<QStringWriter> string_;
  std::uint64_t top_ = kQMinInterval;
  int slack_ = 0;
  int countdown_;
};

// Stops at an escape, if the bytes hold one.
template <typename StateType>
class QDecoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = true;

  explicit QDecoder(ByteView string) : fraction_(remove_stuffing(before_escape(string))) {
    shift_in(1, kQFractionBits);
  }

  bool code(State& state, bool /*ignored*/) {
    const int qe = state.qe();
    const bool mps = state.mps();
    slack_ -= qe;
    if (slack_ >= 0) [[likely]] {
      state.spend(qe);
      return mps;
    }
    const int mps_interval = slack_ + floor();
    const int lps = (mps_interval - 1 - depth_) >> 31;  // A mask, as it cannot be predicted.
    const int interval = (qe & lps) | (mps_interval & ~lps);
    state.renormalise(lps != 0);
    depth_ -= mps_interval & lps;
    shift_in(interval, q_detail::renormalising_shift(interval));
    return mps != (lps != 0);
  }

  int skip(State& state, int count) { return q_detail::skip(state, slack_, count); }

  bool overrun() const { return position_ > fraction_.bits; }

  // The string is exactly the bottom of the final interval, and at most a stuffed byte longer than
  // that needs.
  void finish() const {
    if (overrun()) throw_damaged("the code string is cut short");
    if (depth_ + 1 != slack_ + floor() || fraction_.bits - position_ >= 16 || upcoming() != 0) {
      throw_damaged("the code string does not end where it should");
    }
  }

 private:
  // The interval below which a decision is an LPS or needs a renormalisation.
  int floor() const { return std::max(depth_ + 1, kQMinInterval); }

  std::uint64_t upcoming() const {
    const std::size_t position = std::min(position_, fraction_.bits);
    return load_big_endian64(fraction_.bytes.data() + position / 8) << position % 8;
  }

  // Measured down from the top, the string's bits count inverted.
  void shift_in(int interval, int shift) {
    depth_ = depth_ << shift | static_cast<int>(~upcoming() >> (64 - shift));
    position_ += shift;
    slack_ = (interval << shift) - floor();
  }

  QFraction fraction_;
  std::size_t position_ = 0;  // In bits.
  int depth_ = 0;             // Of the code string below the top. Always less than the interval.
  int slack_ = 0;
};

template <typename State>
using QCoderPair = CoderPair<QEncoder<State>, QDecoder<State>>;

}  // namespace qcodec
