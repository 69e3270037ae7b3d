#pragma once

// The code register C of the skew and multiplication-free coders, with the string that leaves it.
// C has Width fraction bits. Coders only add to it, or subtract when decoding, and shift it left.
//
// A carry out of C first runs into a guard register, and from there into the last byte written.
// Bit stuffing keeps it from going further, exactly as in the Q-Coder, whose spacer bits are the
// same thing as a guard register.

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"
#include "codec/error.h"
#include "codec/q_code_string.h"

namespace qcodec {

template <int Width>
class CodeWriter {
 public:
  static constexpr bool kDecoding = false;

  // The guard register and C.
  std::uint32_t value() const { return bits_ & ((1U << kRegisterBits) - 1); }

  // Moves to the part of the interval that starts at `start`.
  void advance(std::uint32_t start) { bits_ += start; }

  void shift(int count) {
    bits_ <<= count;
    for (countdown_ -= count; countdown_ <= 0;) countdown_ += string_.put_byte(bits_, -countdown_);
  }

  double length(std::uint32_t interval) const {
    return 8.0 * string_.size() - countdown_ - std::log2(interval);
  }

  std::size_t bytes_written() const { return string_.size(); }

  // Puts out the guard register as well as C.
  Bytes finish() { return string_.flush(bits_, countdown_); }

 private:
  static constexpr int kGuardBits = 3;
  static constexpr int kRegisterBits = kGuardBits + Width;
  static_assert(Width <= 24);

  QStringWriter string_{kRegisterBits - kQFractionBits};  // Bytes form just above the registers.
  std::uint64_t bits_ = 0;
  int countdown_ = kGuardBits + 8;  // The guard register's first zeros are not written.
};

template <int Width>
class CodeReader {
 public:
  static constexpr bool kDecoding = true;

  explicit CodeReader(ByteView bytes) : bytes_(bytes) { shift(Width); }

  // How far the code string lies above the bottom of the interval.
  std::uint32_t value() const { return static_cast<std::uint32_t>(bits_ >> spare_); }

  void advance(std::uint32_t start) { bits_ -= std::uint64_t{start} << spare_; }

  void shift(int count) {
    for (spare_ -= count; spare_ < 0;) take_byte();
  }

  bool overrun() const { return position_ > bytes_.size(); }

  // Bytes are taken only when needed, so a sound string is used up, but for the stuffed byte
  // after a final 0xFF.
  void finish() const {
    const std::size_t size = position_ + (last_ == 0xFF ? 1 : 0);
    if (size > bytes_.size()) throw_damaged("the code string is cut short");
    if (size < bytes_.size()) throw_damaged("the code string is too long");
  }

 private:
  void take_byte() {
    const int count = last_ == 0xFF ? 7 : 8;
    last_ = position_ < bytes_.size() ? bytes_[position_] : 0;
    ++position_;
    bits_ = (bits_ << count) + last_;
    spare_ += count;
  }

  ByteView bytes_;
  std::size_t position_ = 0;
  std::uint64_t bits_ = 0;  // C, and below it the bits read ahead.
  int spare_ = 0;           // How many those are.
  std::uint8_t last_ = 0;
};

// What every coder built on these registers shows of them. Register is a CodeWriter or CodeReader,
// and only the members that it has can be called.
template <typename Register>
class RegisterCoder {
 public:
  static constexpr bool kDecoding = Register::kDecoding;

  RegisterCoder() = default;
  explicit RegisterCoder(ByteView bytes) : c_(bytes) {}

  std::uint32_t code_register() const { return c_.value(); }
  bool overrun() const { return c_.overrun(); }
  auto finish() { return c_.finish(); }

 protected:
  Register c_;
};

}  // namespace qcodec
