#pragma once

// The rest of a PDF in format 2: a list of records, of which the first is the inventory. See
// docs/format/pdf.md.

#include <deque>

#include "imageio/base/inventory.h"
#include "imageio/restore/ranges.h"
#include "imageio/streams/bit_stream.h"

namespace qcodec::legacy {

class RecordRest final : public Rest {
 public:
  explicit RecordRest(const ByteSource& records);

  const Inventory& inventory() const { return inventory_; }

  void copy(std::uint64_t count, ByteSink& sink, Workers& workers) override;
  void finish() override;

 private:
  bool is_exhausted() const { return input_.position() == input_.size(); }
  Bytes next_record();
  void read_ahead(Workers& workers);

  PieceReader input_;
  Inventory inventory_;
  std::deque<Bytes> ready_;
  std::size_t taken_ = 0;  // Of the first of those.
};

}  // namespace qcodec::legacy
