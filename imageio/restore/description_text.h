#pragma once

// A description in words, for `info` and the viewer.

#include <cstdint>
#include <string>
#include <string_view>

#include "imageio/base/phrases.h"
#include "imageio/restore/description.h"

namespace qcodec {

std::string_view name(Promise promise);
std::string_view name(ColourSpace space);
std::string_view name(Channel channel);
std::string_view name(Photometric photometric);
std::string_view name(ResolutionUnit unit);
std::string_view name(jpeg::Model model);

// Whole lines: a summary such as "same file, 2 pages, 31 kB", and then the details, indented.
std::string description_text(const Description& description, std::uint64_t file_size);

// The pages of a .qci that was made from a PDF are called images, beside that PDF's own.
void add_counts(List& list, std::size_t pages, std::optional<std::uint32_t> document_pages);

}  // namespace qcodec
