#pragma once

// The Q-Coder's code string: the bottom of the final interval, as bytes.
//
// A carry must never run back through bytes already sent. So the byte after a 0xFF holds only seven
// new bits, below a stuffed bit that catches the carry. Spacer bits between the code register's
// fraction and the byte in the making delay each byte until it can take at most one carry. The
// paper has 4 of them. The patent has 2, which is enough that no byte of 0xC0 or more can follow a
// 0xFF, and makes such a pair an escape from the string.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "codec/bytes.h"
#include "codec/compiler.h"
#include "codec/error.h"
#include "codec/q_tables.h"

namespace qcodec {

inline constexpr int kPaperSpacerBits = 4;
inline constexpr int kPatentSpacerBits = 2;
inline constexpr std::uint8_t kFirstEscapeCode = 0xC0;

// Ends a finished code string with an escape. `code` is kFirstEscapeCode or more.
inline void append_escape(Bytes& string, std::uint8_t code) {
  if (code < kFirstEscapeCode) {
    throw Error(ErrorKind::invalid_argument, "an escape code is 0xC0 or more");
  }
  string.insert(string.end(), {0xFF, code});
}

// The bytes before the first escape, or all of them.
inline ByteView before_escape(ByteView bytes) {
  for (std::size_t i = 0; i + 1 < bytes.size(); ++i) {
    const void* const found = std::memchr(&bytes[i], 0xFF, bytes.size() - 1 - i);
    if (found == nullptr) break;
    i = static_cast<const std::uint8_t*>(found) - bytes.data();
    if (bytes[i + 1] >= kFirstEscapeCode) return bytes.first(i);
  }
  return bytes;
}

// Takes bytes off the top of an encoder's code register.
class QStringWriter {
 public:
  explicit QStringWriter(int spacer_bits) : byte_position_(kQFractionBits + spacer_bits) {}

  // Shifts before the first byte is due.
  int first_countdown() const { return 8 + byte_position_ - kQFractionBits; }

  // Moves a byte out of `bottom`, which has `extra_bits` below the paper's lowest. Returns
  // the number of new bits in the byte: as many shifts bring the next one due.
  int put_byte(std::uint64_t& bottom, int extra_bits = 0) {
    const int position = byte_position_ + extra_bits;
    const std::uint64_t byte = bottom >> position;  // With the carry above it.
    if (size_ == bytes_.size()) [[unlikely]]
      grow();
    std::uint8_t* const next = &bytes_[size_++];
    const std::uint64_t previous = next[-1] + (byte >> 8);
    if (previous < 0xFF) [[likely]] {
      next[-1] = static_cast<std::uint8_t>(previous);
      next[0] = static_cast<std::uint8_t>(byte);
      bottom -= byte << position;
      return 8;
    }
    // The carry has gone into the previous byte, unless that was 0xFF already.
    next[0] = static_cast<std::uint8_t>((next[-1] == 0xFF ? byte : byte & 0xFF) >> 1);
    next[-1] = 0xFF;
    bottom -= byte >> 1 << (position + 1);
    return 7;
  }

  // Puts out every bit left in the register. A final 0xFF gets its stuffed byte, so that whatever
  // follows the string cannot be taken for part of it.
  Bytes flush(std::uint64_t bottom, int countdown) {
    for (int bits = byte_position_ + 8 - countdown; bits > 0; bits -= countdown) {
      bottom <<= countdown;
      countdown = put_byte(bottom);
    }
    Bytes string = take();
    if (string.back() == 0xFF) string.push_back(0);
    return string;
  }

  std::size_t size() const { return size_ - 1; }
  Bytes take() { return {bytes_.data() + 1, bytes_.data() + size_}; }

 private:
  QCODEC_NOINLINE void grow() { bytes_.resize(2 * size_ + 256); }

  int byte_position_;
  Bytes bytes_ = {0};  // The first stands before the string, and never takes a carry.
  std::size_t size_ = 1;
};

// A code string as the plain binary fraction that it stands for.
struct QFraction {
  static constexpr std::size_t kPadding = 8;

  Bytes bytes;           // Followed by at least kPadding zeros.
  std::size_t bits = 0;  // How many the string gave.
};

// Removes the stuffed bits and adds in the carries that they caught.
inline QFraction remove_stuffing(ByteView string) {
  Bytes bytes(string.size() + 1 + QFraction::kPadding);
  std::size_t size = 0;
  std::uint32_t pending = 0;  // Bits short of a whole byte.
  int pending_bits = 0;
  int new_bits = 8;
  for (const std::uint8_t byte : string) {
    pending = (pending << new_bits) + byte;
    pending_bits += new_bits;
    if (pending >> pending_bits != 0) {
      pending -= 1U << pending_bits;
      for (std::size_t i = size; i > 0 && ++bytes[i - 1] == 0;) --i;
    }
    if (pending_bits >= 8) {
      pending_bits -= 8;
      bytes[size++] = static_cast<std::uint8_t>(pending >> pending_bits);
      pending &= (1U << pending_bits) - 1;
    }
    new_bits = byte == 0xFF ? 7 : 8;
  }
  bytes[size] = static_cast<std::uint8_t>(pending << (8 - pending_bits));
  return {std::move(bytes), 8 * size + pending_bits};
}

}  // namespace qcodec
