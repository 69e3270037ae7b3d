#pragma once

// Reads a scan's entropy-coded bytes.

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>

#include "codec/bytes.h"
#include "imageio/streams/jpeg/huffman.h"

namespace qcodec::jpeg {

// Takes bits from a Window's view, and drops the zero after each 0xFF. At a marker it gives zeros,
// so that a decoder need ask only once a unit whether it has run out. It is a small value, so that
// a loop can keep its copy in registers, and go back to an earlier one.
struct BitCursor {
  const std::uint8_t* next = nullptr;
  std::uint64_t window = 0;  // The next bit is the top one.
  int held = 0;              // Below 0 once it has run out.

  // Makes 32 bits ready.
  void refill() {
    constexpr std::uint64_t kOnes = 0x0101010101010101;
    if (held >= 32) return;
    const std::uint64_t word = load_big_endian64(next);
    const bool has_0xff = ((~word - kOnes) & word & kOnes << 7) != 0;
    if (has_0xff) [[unlikely]] {
      for (; held <= 48 && (next[0] != 0xFF || next[1] == 0); next += next[0] == 0xFF ? 2 : 1) {
        window |= std::uint64_t{next[0]} << (56 - held);
        held += 8;
      }
    } else {
      // Bits beyond those counted are true ones, so it does no harm that they will be added again.
      window |= word >> held;
      next += (63 - held) >> 3;
      held |= 56;
    }
  }

  void skip(int count) {
    window <<= count;
    held -= count;
  }

  // From 0 to 16.
  std::uint32_t take(int count) {
    const std::uint32_t bits = window >> 1 >> (63 - count);
    skip(count);
    return bits;
  }

  // A value of that size (T.81, F.2.2.1).
  int take_value(int size) {
    const int if_negative = static_cast<int>(window >> 63) - 1;
    return static_cast<int>(take(size)) - (((1 << size) - 1) & if_negative);
  }

  bool has_run_out() const { return held < 0; }

  // Where the byte of code before the one at `byte` starts.
  static const std::uint8_t* before(const std::uint8_t* byte) {
    return byte - (byte[-1] == 0 && byte[-2] == 0xFF ? 2 : 1);
  }

  // The first byte of which no bit has been taken.
  const std::uint8_t* first_untouched() const {
    const std::uint8_t* byte = next;
    for (int bits = held; bits >= 8; bits -= 8) byte = before(byte);
    return byte;
  }
};

class HuffmanDecoder {
 public:
  // Given for bits that are no code, and for the second code of a symbol, which we would not write
  // again. No scan can use it, as it has a size of 15.
  static constexpr int kNoSymbol = 0xFF;

  // The table must be sound.
  explicit HuffmanDecoder(ByteView table) {
    std::bitset<256> seen;
    int count = 0;
    for_each_code(table, [&](int listed, std::uint32_t code, int length) {
      const std::uint8_t symbol = seen[listed] ? kNoSymbol : listed;
      seen[listed] = true;
      if (length <= kQuickBits) {
        const int spare = kQuickBits - length;
        std::fill_n(&quick_[code << spare], 1 << spare,
                    Entry{symbol, static_cast<std::uint8_t>(length)});
      }
      ends_[length] = code + 1;
      to_symbol_[length] = count - static_cast<int>(code);
      symbols_[count++] = symbol;
    });
  }

  // Takes up to 16 bits.
  int take_symbol(BitCursor& cursor) const {
    Entry entry = quick_[cursor.window >> (64 - kQuickBits)];
    if (entry.length == 0) [[unlikely]] {
      entry = find_long(cursor.window);
    }
    cursor.skip(entry.length);
    return entry.symbol;
  }

 private:
  static constexpr int kQuickBits = 10;

  struct Entry {
    std::uint8_t symbol = 0;
    std::uint8_t length = 0;
  };

  Entry find_long(std::uint64_t window) const {
    for (std::uint8_t length = kQuickBits + 1; length <= kLongestCode; ++length) {
      const auto code = static_cast<int>(window >> (64 - length));
      if (code < ends_[length]) return {symbols_[code + to_symbol_[length]], length};
    }
    return {kNoSymbol, kLongestCode};
  }

  std::array<Entry, 1 << kQuickBits> quick_{};
  std::array<int, kLongestCode + 1> ends_{};  // After the last code of each length, or 0.
  std::array<int, kLongestCode + 1> to_symbol_{};
  std::array<std::uint8_t, 256> symbols_{};
};

}  // namespace qcodec::jpeg
