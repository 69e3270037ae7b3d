#pragma once

// The table of formats.

#include "imageio/base/source_format.h"

namespace qcodec {

// Those that can be read or written.
std::span<const SourceFormat* const> all_formats();

// Throws if only a later release knows the format.
const SourceFormat& format_of(const SourceInfo& source);

// Judges by content alone.
const SourceFormat& sniff(const ByteSource& file);

// Throws unless the file, which must outlive the result, is of a format that can be read.
std::unique_ptr<ImageFile> open_image(const ByteSource& file, const Limits& limits = {});

// Throws the error for a file that is not the `wanted` kind ("an image", say), saying what it is.
[[noreturn]] void throw_wrong_format(const ByteSource& file, std::string_view wanted);

}  // namespace qcodec
