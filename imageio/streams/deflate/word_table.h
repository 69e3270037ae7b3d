#pragma once

// Reading a Deflate stream's bits, and the words of its Huffman codes.

#include <array>
#include <cstdint>
#include <cstring>
#include <string>

#include "imageio/base/uncodable.h"
#include "imageio/streams/deflate/block.h"
#include "imageio/streams/deflate/huffman.h"

namespace qcodec::deflate {

// Thrown to BlockReader, for which it is no error.
struct InputEnded {};

// Bits go lowest first. Beyond the input there are zeros.
class BitCursor {
 public:
  BitCursor(ByteView input, std::uint64_t offset) : input_(input), offset_(offset) {}

  std::uint64_t offset() const { return offset_; }

  // At least 57 bits, which is more than any token has.
  std::uint64_t peek() const {
    const std::size_t byte = offset_ / 8;
    if (byte + 8 <= input_.size()) [[likely]] {
      return load_little_endian<std::uint64_t>(&input_[byte]) >> offset_ % 8;
    }
    check_end();
    std::uint64_t bits = 0;
    std::memcpy(&bits, input_.data() + byte, input_.size() - byte);
    return bits >> offset_ % 8;
  }

  void skip(std::uint64_t count) { offset_ += count; }

  int take(int count) {
    const auto value = static_cast<int>(peek() & ((1U << count) - 1));
    skip(count);
    return value;
  }

  ByteView take_bytes(std::size_t count) {
    skip(8 * count);
    check_end();
    return input_.subspan(offset_ / 8 - count, count);
  }

  void check_end() const {
    if (offset_ > 8 * input_.size()) throw InputEnded{};
  }

  [[noreturn]] void refuse(const char* fault) const {
    check_end();  // The zeros that we supplied are no fault of the stream's.
    throw_bad_data(std::string("Deflate: ") + fault);
  }

 private:
  ByteView input_;
  std::uint64_t offset_;
};

// Finds short words in a table, and the rare long ones by counting through the canonical code.
class WordTable {
 public:
  struct Word {
    std::uint16_t symbol = kLiteralSymbols;  // None.
    std::uint16_t length = 0;
  };

  WordTable(ByteView lengths, const BitCursor& bits) {
    std::array<std::uint16_t, kLiteralSymbols> words;
    if (!assign_words(lengths, words)) bits.refuse("a code has too many words");
    for (const int length : lengths) ++counts_[length];
    std::array<int, kMaxCodeLength + 1> next{};
    for (int length = 1; length < kMaxCodeLength; ++length) {
      next[length + 1] = next[length] + counts_[length];
    }
    for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      const std::uint16_t length = lengths[symbol];
      if (length == 0) continue;
      sorted_[next[length]++] = symbol;
      if (length > kTableBits) continue;
      for (std::size_t i = words[symbol]; i < table_.size(); i += 1U << length) {
        table_[i] = {static_cast<std::uint16_t>(symbol), length};
      }
    }
  }

  Word find(std::uint64_t bits) const {
    const Word word = table_[bits % table_.size()];
    return word.length > 0 ? word : find_long(bits);
  }

 private:
  static constexpr int kTableBits = 10;

  Word find_long(std::uint64_t bits) const {
    int rank = 0;  // Among the words of this length.
    int shorter = 0;
    for (std::uint16_t length = 1; length <= kMaxCodeLength; ++length, bits >>= 1) {
      rank = 2 * rank + static_cast<int>(bits & 1);
      if (rank < counts_[length]) return {sorted_[shorter + rank], length};
      rank -= counts_[length];
      shorter += counts_[length];
    }
    return {};
  }

  std::array<Word, 1 << kTableBits> table_;
  std::array<int, kMaxCodeLength + 1> counts_{};
  std::array<std::uint16_t, kLiteralSymbols> sorted_{};
};

}  // namespace qcodec::deflate
