#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "codec/compiler.h"

namespace qcodec {

static_assert(std::endian::native == std::endian::little, "qcodec needs a little-endian CPU");

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;
using ByteSpan = std::span<std::uint8_t>;

inline void append(Bytes& bytes, ByteView more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

template <typename T>
T load_little_endian(const std::uint8_t* source) {
  T value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

template <typename T>
void store_little_endian(std::uint8_t* destination, T value) {
  std::memcpy(destination, &value, sizeof value);
}

template <typename T>
void append_little_endian(Bytes& bytes, T value) {
  bytes.resize(bytes.size() + sizeof value);
  store_little_endian(&bytes[bytes.size() - sizeof value], value);
}

inline std::uint64_t load_big_endian64(const std::uint8_t* source) {
  return byte_swap(load_little_endian<std::uint64_t>(source));
}

inline void store_big_endian64(std::uint8_t* destination, std::uint64_t value) {
  store_little_endian(destination, byte_swap(value));
}

template <typename T>
constexpr T divide_up(T dividend, T divisor) {
  return dividend / divisor + (dividend % divisor != 0 ? 1 : 0);
}

}  // namespace qcodec
