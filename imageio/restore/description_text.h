#pragma once

// A description in words, for `info` and the viewer.

#include <cstdint>
#include <string>
#include <string_view>

#include "imageio/restore/description.h"

namespace qcodec {

std::string_view name(Promise promise);
std::string_view name(Photometric photometric);
std::string_view name(ResolutionUnit unit);

// Whole lines: a summary such as "same file, 2 pages, 31 kB", and then the details, indented.
std::string description_text(const Description& description, std::uint64_t file_size);

}  // namespace qcodec
