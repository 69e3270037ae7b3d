#pragma once

#include "imageio/archive/formats.h"

namespace qcodec {

// For an extension in lower case, with its dot. Null if no format can be written under it.
const Target* find_target(std::string_view extension);

// For a message: " .tif, .tiff, ...,".
std::string target_extensions();

// Writes pages, by default the main ones, as a new file to the empty `output`. Returns notices of
// what was assumed, filled in or left out.
Notices convert(const PageSource& source, PageList pages, const Target& target, ByteStore& output,
                Workers& workers, Aim aim = Aim::show);

}  // namespace qcodec
