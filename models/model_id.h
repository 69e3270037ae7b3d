#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace qcodec {

// The values are recorded in files. A released model never changes: a better one gets a new value.
enum class ModelId : std::uint8_t {
  uniform,  // Every pel is the same. Users know it as "stored".
  seven_pel,
  template16,
  gray,
  bytes,
  bilevel_mix,
  gray_mix,
  edges,
  bilevel_mix2,
};

inline constexpr std::array<std::string_view, 9> kModelNames = {
    "stored",      "7pel",     "template", "gray",         "bytes",
    "bilevel-mix", "gray-mix", "edges",    "bilevel-mix-2"};

constexpr std::string_view name(ModelId model) {
  return kModelNames[static_cast<std::size_t>(model)];
}

}  // namespace qcodec
