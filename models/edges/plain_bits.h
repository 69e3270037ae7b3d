#pragma once

// The low bits of large numbers are as good as random. They bypass the coder in a string of their
// own, where any number of them is one step. The first bit is the lowest of the first byte.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "codec/bytes.h"
#include "codec/compiler.h"
#include "codec/error.h"

namespace qcodec::edges {

class PlainBitWriter {
 public:
  // `value` fits in `count` bits, of which there are at most 31.
  std::uint32_t code(std::uint32_t value, int count) {
    if (bits_ / 8 + sizeof pending_ > bytes_.size()) [[unlikely]] {
      grow();
    }
    const std::size_t start = bits_ / 8;
    pending_ |= std::uint64_t{value} << bits_ % 8;
    bits_ += count;
    const std::uint64_t word = pending_;
    pending_ >>= 8 * (bits_ / 8 - start);
    store_little_endian(&bytes_[start], word);
    return value;
  }

  std::size_t bits() const { return bits_; }
  ByteView bytes() const { return {bytes_.data(), divide_up<std::size_t>(bits_, 8)}; }

 private:
  QCODEC_NOINLINE void grow() { bytes_.resize(2 * bytes_.size() + 256); }

  Bytes bytes_;
  std::size_t bits_ = 0;
  std::uint64_t pending_ = 0;  // The bits of the byte that is not yet full.
};

// Reads zeros past the end.
class PlainBitReader {
 public:
  explicit PlainBitReader(Bytes bytes) : size_(bytes.size()), bytes_(std::move(bytes)) {
    bytes_.resize(size_ + sizeof(std::uint64_t));
  }

  std::uint32_t code(std::uint32_t /*ignored*/, int count) {
    const std::uint64_t word = upcoming();
    bits_ += count;
    return word & ((1U << count) - 1);
  }

  bool overrun() const { return bits_ > 8 * size_; }

  void finish() const {
    if (divide_up<std::size_t>(bits_, 8) != size_ || upcoming() != 0) {
      throw_damaged("the plain bits do not end where they should");
    }
  }

 private:
  std::uint64_t upcoming() const {
    return load_little_endian<std::uint64_t>(&bytes_[std::min(bits_ / 8, size_)]) >> bits_ % 8;
  }

  std::size_t size_;
  Bytes bytes_;
  std::size_t bits_ = 0;
};

}  // namespace qcodec::edges
