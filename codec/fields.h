#pragma once

// Headers and side information list their fields once, for reading and writing alike:
//
//   template <typename Fields>
//   void transfer(Fields& fields, FieldsOf<Fields, Size>& size) {
//     fields.number(size.width, 1, kMaxWidth, "width");
//   }
//
// A number is unsigned LEB128: seven bits a byte, lowest first, the top bit set on all but the
// last.

#include <algorithm>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>

#include "codec/bytes.h"
#include "codec/error.h"

namespace qcodec {

class FieldWriter {
 public:
  static constexpr bool kReading = false;

  // An integer, bool or enum whose value lies in min..max.
  template <typename T>
  void number(const T& field, std::uint64_t min, std::uint64_t max, const char* name) {
    auto value = static_cast<std::uint64_t>(field);
    if (value < min || value > max) {
      throw Error(ErrorKind::invalid_argument,
                  std::string(name) + " " + std::to_string(value) + " is out of range");
    }
    for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<std::uint8_t>(value | 0x80));
    bytes_.push_back(static_cast<std::uint8_t>(value));
  }

  // Bytes whose count both sides know.
  void fixed(ByteView field, const char* /*name*/) { append(bytes_, field); }

  // Bytes, after their count.
  void sized(ByteView field, const char* name) {
    number(field.size(), 0, UINT64_MAX, name);
    append(bytes_, field);
  }

  // The length of a list, whose items the caller then transfers.
  template <typename List>
  void count(const List& list, std::uint64_t max, const char* name) {
    number(list.size(), 0, max, name);
  }

  Bytes take() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

class FieldReader {
 public:
  static constexpr bool kReading = true;

  explicit FieldReader(ByteView bytes) : rest_(bytes) {}

  template <typename T>
  void number(T& field, std::uint64_t min, std::uint64_t max, const char* name) {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      const std::uint64_t byte = take(1, name)[0];
      if (shift == 63 && byte > 1) throw_damaged(std::string(name) + " is too long a number");
      value |= (byte & 0x7F) << shift;
      if (byte < 0x80) break;
    }
    if (value < min || value > max) {
      throw_damaged(std::string(name) + " " + std::to_string(value) + " is out of range");
    }
    field = static_cast<T>(value);
  }

  void fixed(ByteSpan field, const char* name) {
    std::ranges::copy(take(field.size(), name), field.begin());
  }

  void sized(ByteView& field, const char* name) {
    std::uint64_t size = 0;
    number(size, 0, UINT64_MAX, name);
    field = take(size, name);
  }

  void sized(Bytes& field, const char* name) {
    ByteView view;
    sized(view, name);
    field.assign(view.begin(), view.end());
  }

  // Every item takes at least a byte, so a false length cannot allocate out of proportion.
  template <typename List>
  void count(List& list, std::uint64_t max, const char* name) {
    std::size_t size = 0;
    number(size, 0, max, name);
    if (size > rest_.size()) throw_damaged(std::string(name) + " exceeds the data");
    list.resize(size);
  }

  ByteView rest() const { return rest_; }

  // Throws if any bytes are left.
  void finish(const char* name) const {
    if (!rest_.empty()) throw_damaged(std::string(name) + " is too long");
  }

 private:
  ByteView take(std::uint64_t size, const char* name) {
    if (size > rest_.size()) throw_damaged(std::string(name) + " is cut short");
    const ByteView taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  ByteView rest_;
};

// The number that a reader would give next, to check it before anything is allocated.
inline std::uint64_t next_number(FieldReader fields, const char* name) {
  std::uint64_t value = 0;
  fields.number(value, 0, UINT64_MAX, name);
  return value;
}

// What `transfer` takes: only reading changes it.
template <typename Fields, typename T>
using FieldsOf = std::conditional_t<Fields::kReading, T, const T>;

}  // namespace qcodec
