#pragma once

#include <cstddef>
#include <string>

#include "container/reader.h"

namespace qcodec {

// A PNG of where the bits of a coded page went, with a scale. The caption starts with `title`.
Bytes draw_heat_map(const Reader& reader, std::size_t page, const std::string& title,
                    Workers& workers);

}  // namespace qcodec
