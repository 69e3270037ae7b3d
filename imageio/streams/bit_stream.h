#pragma once

// Buffered input and output for the strip codecs. Bits go highest first.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/compiler.h"
#include "container/byte_stream.h"
#include "imageio/base/extent.h"

namespace qcodec {

// Mirrors each byte, for TIFF's FillOrder 2.
inline void reverse_bits(ByteSpan bytes) {
  static constexpr auto kMirrored = [] {
    std::array<std::uint8_t, 256> table{};
    for (int byte = 1; byte < 256; ++byte) table[byte] = table[byte / 2] / 2 | byte % 2 << 7;
    return table;
  }();
  for (std::uint8_t& byte : bytes) byte = kMirrored[byte];
}

// Reads an extent of a file a piece at a time, so that a strip of any size takes little memory.
class PieceReader {
 public:
  PieceReader(const ByteSource& file, Extent extent, bool reversed = false)
      : file_(file), left_(extent), size_(extent.size), reversed_(reversed) {}

  std::uint64_t size() const { return size_; }
  std::uint64_t position() const { return size_ - left_.size - piece_.size(); }

  // The next bytes, up to `limit`. Empty only at the end.
  ByteView take(std::size_t limit = SIZE_MAX) {
    const ByteView taken = peek().first(std::min(limit, peek().size()));
    piece_ = piece_.subspan(taken.size());
    return taken;
  }

  ByteView peek() {
    if (piece_.empty() && left_.size > 0) fetch();
    return piece_;
  }

  // Returns false if the extent ends first.
  bool read(ByteSpan destination) {
    while (!destination.empty()) {
      const ByteView piece = take(destination.size());
      if (piece.empty()) return false;
      std::ranges::copy(piece, destination.begin());
      destination = destination.subspan(piece.size());
    }
    return true;
  }

 private:
  // Pieces grow, as some readers want only the first few bytes.
  void fetch() {
    const std::size_t wanted = std::clamp<std::size_t>(4 * buffer_.size(), 1 << 12, 1 << 16);
    buffer_.resize(std::min<std::uint64_t>(left_.size, wanted));
    file_.read(left_.offset, buffer_);
    if (reversed_) reverse_bits(buffer_);
    left_ = {left_.offset + buffer_.size(), left_.size - buffer_.size()};
    piece_ = buffer_;
  }

  const ByteSource& file_;
  Extent left_;
  std::uint64_t size_;
  bool reversed_;
  Bytes buffer_;
  ByteView piece_;
};

// Yields zeros past the end, so that a decoder need ask about an overrun only once a row.
class BitReader {
 public:
  explicit BitReader(PieceReader& input) : input_(input) {}

  // `count` is 1 to 32.
  std::uint32_t peek(int count) {
    if (held_ < count) refill();
    return window_ >> (64 - count);
  }

  // Only bits that were peeked at.
  void skip(int count) {
    window_ <<= count;
    held_ -= count;
  }

  std::uint32_t get(int count) {
    const std::uint32_t bits = peek(count);
    skip(count);
    return bits;
  }

  std::uint64_t position() const { return fetched_ - held_; }
  bool overrun() const { return position() > 8 * input_.size(); }

 private:
  void refill() {
    std::array<std::uint8_t, 4> word{};
    if (input_.peek().size() >= word.size()) {
      std::copy_n(input_.take(word.size()).data(), word.size(), word.begin());
    } else {
      input_.read(word);
    }
    const std::uint64_t bits = byte_swap(load_little_endian<std::uint32_t>(word.data()));
    window_ |= bits << (32 - held_);
    held_ += 32;
    fetched_ += 32;
  }

  PieceReader& input_;
  std::uint64_t window_ = 0;  // The next bit is the top one.
  int held_ = 0;
  std::uint64_t fetched_ = 0;
};

class BitWriter {
 public:
  explicit BitWriter(ByteSink& sink, bool reversed = false) : sink_(sink), reversed_(reversed) {}

  // `count` is 1 to 32.
  void put(std::uint32_t bits, int count) {
    window_ = window_ << count | bits;
    held_ += count;
    store_big_endian64(&buffer_[size_], window_ << (64 - held_));
    size_ += held_ / 8;
    held_ %= 8;
    if (size_ >= kCapacity) flush();
  }

  // Only at a byte's boundary.
  void put_bytes(ByteView bytes) {
    while (!bytes.empty()) {
      const std::size_t count = std::min(bytes.size(), kCapacity - size_);
      std::copy_n(bytes.begin(), count, &buffer_[size_]);
      bytes = bytes.subspan(count);
      size_ += count;
      if (size_ == kCapacity) flush();
    }
  }

  void align() {
    if (held_ > 0) put(0, 8 - held_);
  }

  void finish() {
    align();
    flush();
  }

 private:
  static constexpr std::size_t kCapacity = 1 << 15;

  void flush() {
    const ByteSpan bytes(buffer_.data(), size_);
    if (reversed_) reverse_bits(bytes);
    sink_.write(bytes);
    size_ = 0;
  }

  ByteSink& sink_;
  bool reversed_;
  std::uint64_t window_ = 0;  // The latest bit is the lowest.
  int held_ = 0;
  std::size_t size_ = 0;
  std::array<std::uint8_t, kCapacity + 8> buffer_;
};

}  // namespace qcodec
