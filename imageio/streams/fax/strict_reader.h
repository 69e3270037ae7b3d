#pragma once

// The quick way to read a row. It accepts only the very code words that the standard prescribes
// for the changes that they give, so a row that it has read needs no encoding to compare with.

#include <cstdint>

#include "imageio/streams/fax/bits.h"
#include "models/raster/changes.h"

namespace qcodec::fax {

struct StrictRow {
  Change* last = nullptr;  // One past the row's last change. Null if the code was not accepted.
  std::uint64_t end = 0;   // Of its code words.
};

// `row` has room for `width` changes, or for one for each bit of `code` if that is less.
StrictRow read_strict_runs(const BitRange& code, int width, Change* row);
StrictRow read_strict_modes(const BitRange& code, int width, const Change* above, Change* row);

}  // namespace qcodec::fax
