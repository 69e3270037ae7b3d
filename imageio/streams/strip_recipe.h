#pragma once

// How a page of a TIFF or PNM file turns back into the source's bytes. See
// docs/format/restoring.md.

#include <cstdint>
#include <optional>
#include <vector>

#include "container/reader.h"
#include "imageio/streams/grid.h"

namespace qcodec {

// Where a TIFF lists a number for each strip.
struct StripTable {
  std::uint64_t offset = 0;
  int entry_size = 4;  // 1..8

  std::uint64_t max_value() const { return UINT64_MAX >> (64 - 8 * entry_size); }
};

struct StripTables {
  StripTable offsets;
  StripTable sizes;
};

struct StripRecipe {
  StripLayout layout;

  // Each extent holds the first bytes of what the strip encodes to. Any tail that differs is left
  // to the rest of the source.
  std::vector<Strip> strips;

  // Present if the strips cannot be reproduced. Then each extent is only the place for a strip that
  // is encoded afresh, and these tables are brought up to date.
  std::optional<StripTables> tables;
};

Bytes write_recipe(StripRecipe recipe);

// The recipe of page `number`, checked against its shape, the size of the source and the limits.
StripRecipe read_recipe(const Reader& qci, std::size_t number, const RasterShape& page);

}  // namespace qcodec
