#pragma once

// Reads any bits as a row. Where they are not a sound one, it gives the pels that libtiff shows,
// and stops where libtiff does, so that the rows after it agree too.

#include <cstdint>
#include <vector>

#include "imageio/streams/fax/bits.h"
#include "models/raster/changes.h"

namespace qcodec::fax {

enum class RowEnd {
  sound,
  bad,        // Too short, too long, or with an unknown code word.
  early_eol,  // The EOL is left unread.
  false_eol,  // Seven zeros where a mode was due, which libtiff takes for the start of an EOL.
};

struct LenientRow {
  // The changes that show in the pels, since two in one column cancel. Returns their end.
  Change* list_visible(Change* row, int width) const;

  // With any empty runs, and sentinels. Encoders that write those refer to them in the next row.
  std::vector<Change> changes;
  RowEnd ending = RowEnd::sound;
  std::uint64_t end = 0;  // Of its code words.
};

// In two dimensions if `above` is given.
LenientRow read_lenient(const BitRange& code, int width, const Change* above);

}  // namespace qcodec::fax
