#pragma once

// Writes a scan's entropy-coded bytes.

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "codec/bytes.h"
#include "codec/error.h"
#include "imageio/streams/jpeg/huffman.h"

namespace qcodec::jpeg {

// The most that a block's code can take before stuffing, whatever its values.
inline constexpr std::size_t kMostBlockBytes = 288;

class HuffmanCodes {
 public:
  struct Code {
    std::uint16_t bits = 0;
    std::uint16_t length = 0;  // 0 if the table lacks the symbol.
  };

  HuffmanCodes() = default;

  // A symbol that is listed twice has its first code.
  explicit HuffmanCodes(ByteView table) {
    const auto add = [&](int symbol, std::uint16_t bits, std::uint16_t length) {
      if (codes_[symbol].length == 0) codes_[symbol] = {bits, length};
    };
    if (!for_each_code(table, add)) throw_damaged("a Huffman table is broken");
  }

  Code operator[](std::uint8_t symbol) const { return codes_[symbol]; }

 private:
  std::array<Code, 256> codes_{};
};

// Puts bits into memory that has room for them, and for eight bytes more. It is a small value, so
// that a loop can keep its copy in registers.
struct BitPen {
  std::uint8_t* next = nullptr;
  std::uint64_t window = 0;  // The latest bit is the lowest.
  int held = 0;              // Under 8.

  // Up to 56.
  void put(std::uint64_t bits, int count) {
    window = window << count | bits;
    held += count;
    store_big_endian64(next, window << (-held & 63));
    next += held >> 3;
    held &= 7;
  }

  void put(HuffmanCodes::Code code) { put(code.bits, code.length); }

  // The symbol for `zeros` and the value's size, and then the value (T.81, F.1.2).
  void put_value(const HuffmanCodes& codes, int zeros, int value) {
    const int sign = value >> 31;
    const int size = std::bit_width(2U * ((value ^ sign) - sign) + 1) - 1;
    const HuffmanCodes::Code code = codes[zeros << 4 | size];
    put(std::uint64_t{code.bits} << size | ((value + sign) & ((1 << size) - 1)),
        code.length + size);
  }
};

// Appends code to `output`, with a zero after each 0xFF.
inline void append_stuffed(Bytes& output, ByteView code) {
  while (!code.empty()) {
    const auto* const found =
        static_cast<const std::uint8_t*>(std::memchr(code.data(), 0xFF, code.size()));
    const std::size_t count = found != nullptr ? found - code.data() + 1 : code.size();
    append(output, code.first(count));
    if (found != nullptr) output.push_back(0);
    code = code.subspan(count);
  }
}

}  // namespace qcodec::jpeg
