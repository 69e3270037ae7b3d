#pragma once

// How a page of a file of strips turns back into the source's bytes. See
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

  // Only for release 1's "same image". Each extent is then the place for a strip that is encoded
  // afresh, and these tables are brought up to date.
  std::optional<StripTables> tables{};

  bool is_arranged() const {
    return layout.bottom_up || layout.word_aligned || layout.stale_padding ||
           layout.samples.blue_first || layout.samples.colours % 2 == 0;
  }
};

Bytes write_recipe(StripRecipe recipe);

// The recipe of page `number`, checked against its shape, the size of the source and the limits.
StripRecipe read_recipe(const Reader& qci, std::size_t number, const RasterShape& page);
StripRecipe parse_recipe(ByteView bytes, const RasterShape& page, std::uint64_t source_size,
                         const Limits& limits);

}  // namespace qcodec
