#pragma once

#include <cstdint>
#include <numeric>

#include "codec/bytes.h"

namespace qcodec::jpeg {

inline constexpr int kLongestCode = 16;
inline constexpr int kEndOfBlock = 0x00;
inline constexpr int kZeroRun = 0xF0;  // ZRL: sixteen zeros.

// Of a table as DHT has it, from the counts with which it starts.
inline std::size_t table_size(ByteView start) {
  if (start.size() < kLongestCode) return kLongestCode;
  return std::accumulate(start.begin(), start.begin() + kLongestCode, std::size_t{kLongestCode});
}

// Calls `visit(symbol, code, length)` for each code of a table, shortest first (T.81, annex C).
// Returns false if there can be no such table.
template <typename Visit>
bool for_each_code(ByteView table, Visit visit) {
  if (table.size() != table_size(table) || table.size() > kLongestCode + 256) return false;
  const std::uint8_t* symbol = table.data() + kLongestCode;
  std::uint32_t code = 0;
  for (int length = 1; length <= kLongestCode; ++length, code <<= 1) {
    if (code + table[length - 1] > 1U << length) return false;
    for (int i = 0; i < table[length - 1]; ++i) visit(*symbol++, code++, length);
  }
  return true;
}

}  // namespace qcodec::jpeg
