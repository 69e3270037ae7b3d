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

// Throws if the file is empty, or of another known format. A damaged signature is left for the
// reader to complain about. Returns the file.
const ByteSource& expect_qci(const ByteSource& file);

}  // namespace qcodec
