// docs/format/restoring.md, as far as a PNM source needs it.
#pragma once

#include <ostream>

#include "tools/reference/container.h"

namespace reference {

inline bool is_same_pnm_file(const Source& source) {
  return source.format == 4 && source.same_file;
}

// Writes the source byte for byte, with its comments and spacing. Every page must have planes.
void restore_pnm(const Container& container, std::ostream& out);

}  // namespace reference
