#pragma once

// The rest of a PDF is a list of records: first a tally of what it holds, then its bytes, with
// streams freed of their filters so that they can be packed better. See docs/format/pdf.md.

#include <deque>
#include <vector>

#include "imageio/base/source_format.h"
#include "imageio/pdf/survey.h"
#include "imageio/streams/bit_stream.h"

namespace qcodec::pdf {

// `gaps` are the stretches of the file that no page stands for.
void write_rest(const ByteSource& file, const Survey& survey, const std::vector<Extent>& gaps,
                ByteSink& rest, Workers& workers);

// Gives the bytes of the gaps again, in order.
class RestReader {
 public:
  explicit RestReader(const Reader& qci);

  const std::vector<CarriedBytes>& tally() const { return tally_; }

  void copy(std::uint64_t count, ByteSink& sink, Workers& workers);

  // Throws if any are left.
  void finish();

 private:
  bool is_exhausted() const { return input_.position() == input_.size(); }
  Bytes next_record();
  void read_ahead(Workers& workers);

  PieceReader input_;
  std::vector<CarriedBytes> tally_;
  std::deque<Bytes> ready_;
  std::size_t taken_ = 0;  // Of the first of those.
};

}  // namespace qcodec::pdf
