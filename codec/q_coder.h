#pragma once

// The Q-Coder in the software convention: the same code string as q_coder_hardware.h, faster. Three
// steps lead from that form to this one.
//
// 1. There, an MPS raises the bottom of the interval by Qe and shrinks it by as much, so the top
//    stays where it is. With the top in the code register, only an LPS moves that, and n MPS in one
//    context are one subtraction of n * Qe.
// 2. Shifting the registers left is the same as shifting Qe right. So they stay as they are, in 64
//    bits, and Qe follows the interval's leading one down. A renormalisation is then nothing more
//    than a change in the count of leading zeros.
// 3. That leaves a decision without a branch, until a byte falls due.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "codec/branch_free.h"
#include "codec/q_code_string.h"
#include "codec/q_estimator.h"

namespace qcodec {

// The interval register of both sides.
class QInterval {
 public:
  // Leading zeros at which the paper's 13 bits are the register's lowest.
  static constexpr int kMostZeros = 64 - kQIntervalBits;

  explicit QInterval(int zeros) : zeros_(zeros), size_(minimum()) {}

  std::uint64_t size() const { return size_; }
  std::int64_t zeros() const { return static_cast<std::int64_t>(zeros_); }

  // From the paper's units to the register's, and back.
  std::uint64_t scaled(std::uint64_t amount) const { return amount << kMostZeros >> zeros_; }
  std::uint64_t unscaled(std::uint64_t amount) const { return amount << zeros_ >> kMostZeros; }

  // Returns whether the paper's coder would renormalise.
  bool narrow_to(std::uint64_t size) {
    const std::uint64_t zeros_before = zeros_;
    size_ = size;
    zeros_ = __builtin_clzll(size);
    return zeros_before < zeros_;
  }

  void shift(int bits) {
    size_ <<= bits;
    zeros_ -= bits;
  }

  // Codes up to `count` MPS, as many as need no renormalisation and keep the size at `floor` or
  // more, and returns how many.
  template <typename State>
  int skip(State& state, int count, std::uint64_t floor) {
    const auto slack = static_cast<int>(unscaled(size_ - std::max(floor, minimum())));
    const int room = std::min(slack, state.spare());
    if (std::int64_t{count} * state.qe() > room) [[unlikely]] {
      count = room / state.qe();
    }
    size_ -= scaled(count * state.qe());
    state.spend(count * state.qe());
    return count;
  }

 private:
  std::uint64_t minimum() const { return scaled(kQMinInterval); }

  std::uint64_t zeros_;
  std::uint64_t size_;
};

template <typename StateType>
class QEncoder {
 public:
  using State = StateType;
  static constexpr bool kDecoding = false;

  explicit QEncoder(int spacer_bits = kPatentSpacerBits)
      : string_(std::make_unique<QStringWriter>(spacer_bits)),
        interval_(kByteDue - string_->first_countdown()),
        top_(interval_.size()) {}

  bool code(State& state, bool bit) {
    const std::uint64_t lps = std::uint64_t{bit} ^ std::uint64_t{state.mps()};
    const std::uint64_t lps_size = interval_.scaled(state.qe());
    const std::uint64_t mps_size = interval_.size() - lps_size;
    top_ -= mps_size & -lps;
    state.move(state.mps_outcome() + lps,
               interval_.narrow_to(select_if_less(lps, 1, mps_size, lps_size)));
    while (interval_.zeros() >= kByteDue) [[unlikely]] {
        put_byte();
      }
    return bit;
  }

  int skip(State& state, int count) { return interval_.skip(state, count, 0); }

  Bytes finish() {
    const std::uint64_t bottom = top_ - interval_.size();
    return string_->flush(bottom >> (QInterval::kMostZeros - interval_.zeros()),
                          kByteDue - interval_.zeros());
  }

 private:
  // The leading zeros at which a byte falls due, and the bits then left below the paper's.
  static constexpr int kByteDue = 20;
  static constexpr int kExtraBits = QInterval::kMostZeros - kByteDue;

  // Bytes come off the bottom, which only rises. So an LPS never borrows from a byte that is out.
  void put_byte() {
    std::uint64_t bottom = top_ - interval_.size();
    const int bits = string_->put_byte(bottom, kExtraBits);
    interval_.shift(bits);
    top_ = (bottom << bits) + interval_.size();
  }

  // On the heap, so that no pointer to this object escapes and its fields can live in registers.
  std::unique_ptr<QStringWriter> string_;
  QInterval interval_;
  std::uint64_t top_;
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
    return 8 * source_->position - (QInterval::kMostZeros - interval_.zeros());
  }

  void take_word() {
    depth_ = depth_ << kWordBits | source_->next_word();
    interval_.shift(kWordBits);
  }

  std::unique_ptr<Source> source_;
  QInterval interval_{63};   // The whole number line, before any bit of the string.
  std::uint64_t depth_ = 0;  // Of the code string below the top. Always less than the interval.
};

template <typename State>
using QCoderPair = CoderPair<QEncoder<State>, QDecoder<State>>;

}  // namespace qcodec
