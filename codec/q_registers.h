#pragma once

// Shifting a coder's registers left is the same as shifting Qe right. So these stay as they are, in
// 64 bits, and Qe follows the interval's leading one down. A renormalisation is then nothing more
// than a change in the count of leading zeros, and a decision needs no branch.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>

#include "codec/compiler.h"
#include "codec/q_code_string.h"

namespace qcodec {

// The interval register of both sides, for a coder whose own has `Bits` bits.
template <int Bits>
class QInterval {
 public:
  // Leading zeros at which those bits are the register's lowest.
  static constexpr int kMostZeros = 64 - Bits;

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
    zeros_ = leading_zeros(size);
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
    const int room = state.allowance(slack);
    if (std::int64_t{count} * state.qe() > room) [[unlikely]] {
      count = room / state.qe();
    }
    size_ -= scaled(count * state.qe());
    state.spend(count * state.qe());
    return count;
  }

 private:
  std::uint64_t minimum() const { return scaled(1U << (Bits - 1)); }

  std::uint64_t zeros_;
  std::uint64_t size_;
};

// An encoder's interval, the top of it, and the bytes that have left.
template <int Bits>
class QEncoderRegisters {
 public:
  QEncoderRegisters(int byte_position, int first_countdown)
      : string_(std::make_unique<QStringWriter>(byte_position - kQFractionBits)),
        interval_(kByteDue - first_countdown),
        top_(interval_.size()) {}

  QInterval<Bits>& interval() { return interval_; }
  QStringWriter& string() { return *string_; }

  // Keeps the lower part of the interval if `lower` is 1, and the rest if it is 0. Returns whether
  // that renormalises.
  bool keep(std::uint64_t lower, std::uint64_t lower_size) {
    const std::uint64_t upper_size = interval_.size() - lower_size;
    top_ -= upper_size & -lower;
    return interval_.narrow_to(select_if_less(lower, 1, upper_size, lower_size));
  }

  // Bytes come off the bottom, which only rises. So lowering the top never borrows from one.
  void put_due_bytes() {
    while (interval_.zeros() >= kByteDue) [[unlikely]] {
        std::uint64_t bottom = top_ - interval_.size();
        const int bits = string_->put_byte(bottom, QInterval<Bits>::kMostZeros - kByteDue);
        interval_.shift(bits);
        top_ = (bottom << bits) + interval_.size();
      }
  }

  // As the hardware convention would hold them.
  std::uint64_t bottom() const {
    return (top_ - interval_.size()) >> (QInterval<Bits>::kMostZeros - interval_.zeros());
  }
  int countdown() const { return kByteDue - static_cast<int>(interval_.zeros()); }

  double length() const { return 8.0 * string_->size() - std::log2(interval_.size()); }
  std::size_t bytes_written() const { return string_->size(); }

 private:
  static constexpr int kByteDue = 20;  // Leading zeros: room for the spacers, a byte and a carry.

  // On the heap, so that no pointer to this object escapes and its fields can live in registers.
  std::unique_ptr<QStringWriter> string_;
  QInterval<Bits> interval_;
  std::uint64_t top_;
};

}  // namespace qcodec
