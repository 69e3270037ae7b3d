#pragma once

#include <array>
#include <cstdint>

namespace qcodec {

enum class Promise : std::uint8_t {
  same_image,  // Release 1 only. Every pel and tag returns, but compressed afresh.
  same_file,   // The source returns byte for byte.
  same_pels,   // Only the pages are kept.
};

using Sha256 = std::array<std::uint8_t, 32>;

// The file that a .qci was made from.
struct SourceInfo {
  std::uint8_t format = 0;  // Numbered by the layer above. 0: pels alone, and nothing else counts.
  Promise promise = Promise::same_pels;
  std::uint64_t size = 0;
  Sha256 sha256{};
  Sha256 rest_sha256{};  // With same_image only: of the bytes that do return unchanged.

  bool operator==(const SourceInfo&) const = default;
};

}  // namespace qcodec
