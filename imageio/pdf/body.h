#pragma once

// Where a PDF lies in its file. Readers allow 1,024 bytes before it, and any padding after it.

#include "container/byte_stream.h"
#include "imageio/base/extent.h"

namespace qcodec::pdf {

// Whether nothing comes before the header but white space or a byte order mark.
bool starts_as_pdf(ByteView start);

// For a file that starts like no other format: whether a header follows other bytes.
bool has_late_header(ByteView start);

// From the header, where the PDF's own offsets count from, to a little past its last "startxref".
Extent find_body(const ByteSource& file);

}  // namespace qcodec::pdf
