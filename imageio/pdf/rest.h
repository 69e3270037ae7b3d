#pragma once

// The rest of a PDF is a list of records: first an inventory of what it holds, then its bytes, with
// streams freed of their filters so that they can be packed better. See docs/format/pdf.md.

#include <vector>

#include "imageio/base/source_format.h"
#include "imageio/pdf/survey.h"

namespace qcodec::pdf {

// `gaps` are the stretches of the file that no page stands for.
void write_rest(const ByteSource& file, const Survey& survey, const std::vector<Extent>& gaps,
                ByteSink& rest, Workers& workers);

}  // namespace qcodec::pdf
