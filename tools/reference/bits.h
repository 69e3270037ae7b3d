// Bits and rows of samples as bytes.
#pragma once

#include "tools/reference/conventions.h"

namespace reference {

// Takes each byte from its lowest bit, and gives numbers lowest bit first.
class LowFirstReader {
 public:
  explicit LowFirstReader(View bytes = {}) : bytes_(bytes) {}

  Int read(Int n) {
    for (; count_ < n; count_ += 8) pending_ |= Int{bytes_.byte()} << count_;
    const Int value = pending_ & (two_to(n) - 1);
    pending_ >>= n;
    count_ -= n;
    return value;
  }

  bool has_bytes_left() const { return !bytes_.empty(); }
  Int rest_of_byte() const { return pending_; }

 private:
  Fields bytes_;
  Int pending_ = 0;
  Int count_ = 0;
};

// Fills each byte from its highest bit.
class BitWriter {
 public:
  Int size() const { return size_; }

  // The last is padded with zero bits.
  const Bytes& bytes() const { return bytes_; }

  // The low `count` bits of `value`.
  void put(Int value, Int count) {
    while (count > 0) {
      if (size_ % 8 == 0) bytes_.push_back(0);
      const Int room = 8 - size_ % 8;
      const Int taken = min(count, room);
      count -= taken;
      bytes_.back() |= ((value >> count) & (two_to(taken) - 1)) << (room - taken);
      size_ += taken;
    }
  }

  void align() { size_ = 8 * std::ssize(bytes_); }

 private:
  Bytes bytes_;
  Int size_ = 0;
};

// Sample `i` of a row whose samples have `bits` bits each, highest first.
inline Int sample_at(View row, Int i, Int bits) {
  Int value = 0;
  for (Int k = i * bits; k < (i + 1) * bits; ++k) {
    value = 2 * value + ((row[k / 8] >> (7 - k % 8)) & 1);
  }
  return value;
}

// Subtracts from each of a row's first `count` samples the one that was `distance` before it.
inline Bytes differenced(View row, Int count, Int bits, Int distance) {
  BitWriter out;
  for (Int i = 0; i < count; ++i) {
    const Int before = i < distance ? 0 : sample_at(row, i - distance, bits);
    out.put(sample_at(row, i, bits) - before, bits);
  }
  while (out.size() < 8 * std::ssize(row)) out.put(sample_at(row, out.size(), 1), 1);
  return out.bytes();
}

// Rows of equal length.
using Rows = std::vector<Bytes>;

// Call it before making `count` rows of `size` bytes. Even a short row costs a whole vector.
inline void limit_rows(Int count, Int size, const char* what) {
  limit_size(max(count, size), what);  // So that the product fits.
  limit_size(count * (size + Int{sizeof(Bytes)}), what);
}

inline Bytes joined(const Rows& rows) {
  Bytes bytes;
  for (const Bytes& row : rows) append(bytes, row);
  return bytes;
}

}  // namespace reference
