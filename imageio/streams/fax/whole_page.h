#pragma once

// A page of fax strips, read and written as changes. With the `edges` model at the other end, its
// pels are never painted.

#include <cstdint>
#include <span>

#include "container/options.h"
#include "imageio/streams/grid.h"
#include "models/raster/changes.h"

namespace qcodec::fax {

// Whether the page's strips are plain fax rows, whose changes take little memory. `code_size` is
// the sum of their sizes.
bool suits_changes(const StripLayout& layout, const PageInfo& page, std::uint64_t code_size,
                   const Limits& limits);

// Adds a strip's rows. Strips must come in order.
StripTrace read_strip(const StripGrid& grid, const ByteSource& file, Extent extent,
                      std::uint64_t index, ChangeRows& rows);

// The page comes as `bands` of rows, all but the last of one height.
void write_strip(const StripGrid& grid, std::span<const ChangeRows> bands, std::uint64_t index,
                 ByteView corrections, ByteSink& sink);

}  // namespace qcodec::fax
