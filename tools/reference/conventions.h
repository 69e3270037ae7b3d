// docs/format/README.md: the numbers and fields that every page uses.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace reference {

// Wide enough for the format's arithmetic to be exact. In C++20, `>>` rounds down.
using Int = std::int64_t;

using Bytes = std::vector<std::uint8_t>;
using View = std::span<const std::uint8_t>;

// This decoder's own limit on the pels of a page, and on the bytes of anything else it unpacks.
// A few bytes of a file can claim any size.
constexpr Int kSizeLimit = Int{1} << 30;

[[noreturn]] inline void fail(const std::string& cause) { throw std::runtime_error(cause); }

[[noreturn]] inline void fail_unknown(const char* what, Int number) {
  fail(std::string("unknown ") + what + " " + std::to_string(number));
}

// States a rule of the format. `breach` says what is wrong with a file that breaks it.
inline void require(bool holds, const char* breach) {
  if (!holds) fail(std::string("damaged: ") + breach);
}

inline void limit_size(Int size, const char* what) {
  if (size > kSizeLimit) fail(std::string(what) + " is too large for this decoder");
}

constexpr Int two_to(Int n) { return Int{1} << n; }
constexpr Int bit_length(Int v) { return std::bit_width(static_cast<std::uint64_t>(v)); }
constexpr Int ceil_div(Int a, Int b) { return (a + b - 1) / b; }
constexpr Int min(Int a, Int b) { return a < b ? a : b; }
constexpr Int max(Int a, Int b) { return a > b ? a : b; }
constexpr Int abs(Int v) { return v < 0 ? -v : v; }
constexpr Int clamp(Int v, Int a, Int b) { return min(max(v, a), b); }
constexpr Int sat(Int v) { return clamp(v, -32768, 32767); }
constexpr Int scale(Int a, Int b) { return (a * b + 16384) >> 15; }

constexpr Int signed_byte(int byte) { return byte < 128 ? byte : byte - 256; }

// 0, 1, 2, 3, 4, ... stand for 0, -1, 1, -2, 2, ...
constexpr Int to_signed(Int n) { return n % 2 == 0 ? n / 2 : -(n + 1) / 2; }

inline void append(Bytes& bytes, View more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

inline void append_text(Bytes& bytes, std::string_view text) {
  for (const char c : text) bytes.push_back(c);
}

inline void append_high_first(Bytes& bytes, std::uint64_t value, int size) {
  for (int i = size - 1; i >= 0; --i) bytes.push_back((value >> (8 * i)) & 255);
}

// Reads fields from the front of some bytes.
class Fields {
 public:
  explicit Fields(View bytes) : left_(bytes) {}

  bool empty() const { return left_.empty(); }
  View left() const { return left_; }
  void finish() const { require(empty(), "bytes follow the last field"); }

  View bytes(Int count) {
    require(count <= std::ssize(left_), "the data ends too soon");
    const View taken = left_.first(count);
    left_ = left_.subspan(count);
    return taken;
  }

  int byte() { return bytes(1)[0]; }
  View string() { return bytes(number()); }
  bool flag() { return number(0, 1, "a flag") == 1; }

  // An unsigned little-endian integer of up to four bytes.
  Int fixed(int size) {
    Int value = 0;
    for (int i = 0; i < size; ++i) value |= Int{byte()} << (8 * i);
    return value;
  }

  // Likewise, with the highest byte first.
  Int high_first(int size) {
    Int value = 0;
    for (int i = 0; i < size; ++i) value = 256 * value + byte();
    return value;
  }

  std::uint64_t any_number() {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      const std::uint64_t next = byte();
      require(shift < 63 || next <= 1, "a number does not fit 64 bits");
      value |= (next & 127) << shift;
      if (next < 128) return value;
    }
  }

  Int number(Int least, Int most, const char* name) {
    const std::uint64_t value = any_number();
    if (value > static_cast<std::uint64_t>(most) || static_cast<Int>(value) < least) {
      fail(std::string("damaged: ") + name + " is out of range (" + std::to_string(value) + ")");
    }
    return static_cast<Int>(value);
  }

  Int number() { return number(0, std::numeric_limits<Int>::max(), "a number"); }

 private:
  View left_;
};

}  // namespace reference
