#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codec/bytes.h"

namespace qcodec {

// Bytes of a source that no page stands for, all of one kind.
struct CarriedBytes {
  std::string what;  // "JPEG images".
  std::uint64_t bytes = 0;
};

// What a PDF holds besides its pages. It is recorded for `info`, and plays no part in restoring.
struct Inventory {
  std::vector<CarriedBytes> carried;
  std::uint32_t document_pages = 0;  // As a PDF reader counts them. 0 if that is not known.
};

Bytes write_inventory(const Inventory& inventory);
Inventory read_inventory(ByteView bytes);

}  // namespace qcodec
