#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace qcodec {

// The values are recorded in files.
enum class CoderId : std::uint8_t {
  none,  // Stored without coding.
  q5,
  q6,
  multirate,
  multirate24,
  skew,
  multialphabet,
  lanes,
  range,  // The exact binary coder of the mixing models.
};

inline constexpr std::array<std::string_view, 9> kCoderNames = {
    "none", "q5", "q6", "multirate", "multirate24", "skew", "multialphabet", "lanes", "range"};

constexpr std::string_view name(CoderId coder) {
  return kCoderNames[static_cast<std::size_t>(coder)];
}

}  // namespace qcodec
