// Pages as Netpbm images, by the rules of `qcodec decode` (docs/command-line.md).
#pragma once

#include <ostream>

#include "tools/reference/container/stripes.h"

namespace reference {

inline void write_bytes(View bytes, std::ostream& out) {
  out.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
}

// Writes a page that has planes as PBM or PGM. If neither can hold it, writes each plane's samples
// as they are, as PGM, and returns what was in the way. Otherwise returns an empty string.
std::string write_page(const Page& page, const Images& images, std::ostream& out);

// Writes the samples as they are.
void write_pbm(const Image& image, std::ostream& out);
void write_pgm(const Image& image, std::ostream& out);

}  // namespace reference
