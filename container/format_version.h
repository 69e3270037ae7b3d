#pragma once

#include <cstdint>

namespace qcodec {

// The byte after the signature. A file has the lowest version that holds all that it uses, so code
// that writes something says which release brought it.
enum class FormatVersion : std::uint8_t { release1 = 1, release2, release3 };

inline constexpr FormatVersion kFormatVersion = FormatVersion::release3;  // The newest.

constexpr std::uint8_t version_byte(FormatVersion version) {
  return static_cast<std::uint8_t>(version);
}

}  // namespace qcodec
