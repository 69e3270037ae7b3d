#pragma once

#include <array>
#include <cstdint>

namespace qcodec {

enum class Promise : std::uint8_t {
  same_image,  // Release 1 only. Every pel and tag returns, but compressed afresh.
  same_file,   // The source returns byte for byte.
  same_pels,   // Only the pages are kept.
};

// How a .qci holds its source. The values up to `parts` are recorded in files.
enum class QciKind : std::uint8_t {
  pels,        // It does not: there are only pages.
  stored,      // As it is, in one section.
  packed,      // Whole, as the rest. Any pages stand beside it.
  parts,       // As pages, streams and the rest.
  records,     // Release 2 only: as pages, and a PDF's records for a rest.
  same_image,  // Release 1 only: as pages and the rest, with strips to be compressed afresh.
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
