#pragma once

// Finds where each row's code words start. Sources are often framed otherwise than they declare,
// so EOLs, fill and tag bits are taken as they come.

#include <cstdint>
#include <optional>

#include "imageio/streams/compression.h"
#include "imageio/streams/fax/lenient_reader.h"

namespace qcodec::fax {

// What lies between two rows' code words: stray bits, zeros, an EOL and a tag bit, each optional.
struct Frame {
  BitRange stray;
  unsigned zeros = 0;
  bool aligned = false;  // Without an EOL: the zeros are there to reach a byte's boundary.
  bool eol = false;
  bool tagged = false;
  bool two_dimensional = false;
  std::uint64_t end = 0;
};

class FrameFinder {
 public:
  FrameFinder(const RowFormat& format, const BitRange& code);

  // The frame that starts at `position`, after a row that ended so. None if the rows are over.
  std::optional<Frame> next(std::uint64_t position, RowEnd previous, const Change* above);

  bool has_eols() const { return had_eol_; }

 private:
  std::optional<Frame> find(std::uint64_t position, RowEnd previous, const Change* above);
  void learn_alignment(std::uint64_t position, RowEnd previous, const Change* above);
  std::optional<Frame> find_eol(std::uint64_t position) const;
  Frame without_eol(std::uint64_t position, bool tagged) const;
  Frame completed(Frame frame) const;
  bool starts_sound_row(const Frame& frame, const Change* above) const;
  bool is_eol(std::uint64_t position) const;

  RowFormat format_;
  BitRange code_;
  std::uint64_t rows_ = 0;
  bool had_eol_;  // The previous row had one or, before the first, the compression has them.
  bool tagged_;
  std::optional<bool> aligned_;  // Whether rows without EOLs start on a byte, once that is known.
};

}  // namespace qcodec::fax
