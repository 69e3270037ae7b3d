// The checksums without a library, for a build that only restores.

#include <array>

#include "container/checksum.h"

namespace qcodec {

std::uint32_t checksum(ByteView bytes, std::uint32_t so_far) {
  static constexpr auto kTable = [] {
    constexpr std::uint32_t kMirroredPolynomial = 0xEDB88320;
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = byte;
      for (int bit = 0; bit < 8; ++bit)
        table[byte] = table[byte] >> 1 ^ (table[byte] % 2 * kMirroredPolynomial);
    }
    return table;
  }();
  std::uint32_t crc = ~so_far;
  for (const std::uint8_t byte : bytes) crc = kTable[(crc ^ byte) & 0xFF] ^ crc >> 8;
  return ~crc;
}

std::uint32_t adler32(ByteView bytes) {
  constexpr std::uint32_t kModulus = 65521;
  constexpr std::size_t kBeforeOverflow = 5552;
  std::uint32_t sum = 1;
  std::uint32_t sum_of_sums = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    sum += bytes[i];
    sum_of_sums += sum;
    if ((i + 1) % kBeforeOverflow != 0) continue;
    sum %= kModulus;
    sum_of_sums %= kModulus;
  }
  return (sum_of_sums % kModulus) << 16 | sum % kModulus;
}

}  // namespace qcodec
