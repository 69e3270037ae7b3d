#pragma once

// The Q-Coder in the software convention: the same code string as q_coder_hardware.h, faster.
//
// There, an MPS raises the bottom of the interval by Qe and shrinks it by as much, so the top stays
// where it is. With the top in the code register, only an LPS moves that, and n MPS in one context
// are one subtraction of n * Qe. q_registers.h then does away with the shifts.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/compiler.h"
#include "codec/q_code_string.h"
#include "codec/q_estimator.h"
#include "codec/q_registers.h"

namespace qcodec {

template <typename StateType>
class QEncoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = false;

  explicit QEncoder(int spacer_bits = kPatentSpacerBits)
      : registers_(kQFractionBits + spacer_bits, 8 + spacer_bits) {}

  bool code(State& state, bool bit) {
    const std::uint64_t lps = std::uint64_t{bit} ^ std::uint64_t{state.mps()};
    const bool renormalised = registers_.keep(lps, registers_.interval().scaled(state.qe()));
    state.move(state.mps_outcome() + lps, renormalised);
    registers_.put_due_bytes();
    return bit;
  }

  int skip(State& state, int count) { return registers_.interval().skip(state, count, 0); }

  double length() const { return registers_.length(); }
  std::size_t bytes_written() const { return registers_.bytes_written(); }

  Bytes finish() { return registers_.string().flush(registers_.bottom(), registers_.countdown()); }

 private:
  QEncoderRegisters<kQIntervalBits> registers_;
};

// Stops at an escape, if the bytes hold one.
template <typename StateType>
class QDecoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = true;

  explicit QDecoder(ByteView string)
      : source_(std::make_unique<Source>(Source{remove_stuffing(before_escape(string))})) {
    take_word();
  }

  bool code(State& state, bool /*ignored*/) {
    const std::uint64_t lps_size = interval_.scaled(state.qe());
    std::uint64_t size = interval_.size() - lps_size;
    const std::uint64_t outcome = step_over(depth_, size, lps_size, state.mps_outcome());
    state.move(outcome, interval_.narrow_to(size));
    if (interval_.zeros() >= kWordBits) [[unlikely]] {
      take_word();
    }
    return outcome & 1;
  }

  int skip(State& state, int count) { return interval_.skip(state, count, depth_ + 1); }

  bool overrun() const { return bits_used() > source_->fraction.bits; }

  // The string is exactly the bottom of the final interval, and at most a stuffed byte longer than
  // that needs.
  void finish() const {
    if (overrun()) throw_damaged("the code string is cut short");
    if (depth_ + 1 != interval_.size() || source_->fraction.bits - bits_used() >= 16) {
      throw_damaged("the code string does not end where it should");
    }
  }

 private:
  using Interval = QInterval<kQIntervalBits>;
  static constexpr int kWordBits = 32;

  struct Source {
    // Measured down from the top, the string's bits count inverted.
    std::uint64_t next_word() {
      const std::size_t start = std::min(position, fraction.bits / 8 + 1);
      position += kWordBits / 8;
      return ~load_big_endian64(&fraction.bytes[start]) >> kWordBits;
    }

    QFraction fraction;
    std::size_t position = 0;
  };

  std::size_t bits_used() const {
    return 8 * source_->position - (Interval::kMostZeros - interval_.zeros());
  }

  void take_word() {
    depth_ = depth_ << kWordBits | source_->next_word();
    interval_.shift(kWordBits);
  }

  std::unique_ptr<Source> source_;
  Interval interval_{63};    // The whole number line, before any bit of the string.
  std::uint64_t depth_ = 0;  // Of the code string below the top. Always less than the interval.
};

template <typename State>
using QCoderPair = CoderPair<QEncoder<State>, QDecoder<State>>;

}  // namespace qcodec
