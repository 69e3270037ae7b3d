#pragma once

// What pages and streams leave of a PDF becomes bundles of records, with streams freed of their
// filters so that they can be packed better. See docs/format/pdf.md.

#include <vector>

#include "container/writer.h"
#include "imageio/pdf/survey.h"

namespace qcodec::pdf {

// `gaps` are the stretches of the file that nothing else stands for.
void write_rest(const ByteSource& file, const Survey& survey, const std::vector<Extent>& gaps,
                const Packing& packing, Writer& writer, Workers& workers);

// About what a stream would take in the rest, less its corrections. It must have filters.
std::uint64_t packed_size_of(const ByteSource& file, Extent stream,
                             std::span<const Filter> filters);

}  // namespace qcodec::pdf
