#pragma once

// A CRC that fails also tells where one wrong byte would have to be.

#include <cstdint>
#include <vector>

namespace qcodec {

struct WrongByte {
  std::uint64_t offset = 0;
  std::uint8_t flipped = 0;  // The bits that are wrong.

  bool operator==(const WrongByte&) const = default;
};

// Every single wrong byte that would make the recorded and the computed CRC-32 of `size` bytes
// differ in the bits `difference`, those with one flipped bit first. Among 16 MiB there is likely
// to be one by chance.
std::vector<WrongByte> explain_difference(std::uint32_t difference, std::uint64_t size);

}  // namespace qcodec
