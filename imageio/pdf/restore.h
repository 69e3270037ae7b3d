#pragma once

// Restoring a PDF takes extents and recipes alone: nothing here parses one.

#include <memory>

#include "container/reader.h"

namespace qcodec::pdf {

void restore(const Reader& qci, ByteSink& output, Workers& workers);

// The PDF with zeros in place of the scans that were coded.
std::unique_ptr<ByteSource> outline(const Reader& qci);

}  // namespace qcodec::pdf
