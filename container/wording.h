#pragma once

// Phrases that messages share.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace qcodec {

// "page 1" for page 0.
inline std::string page_name(std::size_t number) { return "page " + std::to_string(number + 1); }

// For instance "1 page" or "2 pages".
inline std::string counted(std::uint64_t count, std::string_view noun) {
  return (std::to_string(count) + " ").append(noun).append(count == 1 ? "" : "s");
}

}  // namespace qcodec
