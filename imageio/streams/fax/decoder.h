#pragma once

// CCITT RLE, G3 and G4: from a strip's code to rows of changes, and the corrections with which
// Encoder writes that code again. No data is an error: bad and missing rows are counted.

#include <cstdint>
#include <vector>

#include "imageio/streams/fax/framing.h"
#include "imageio/streams/fax/habits.h"

namespace qcodec::fax {

class Decoder {
 public:
  Decoder(const RowFormat& format, PieceReader& input);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  // Adds the next row to `rows`, whose last is the one before unless this is the strip's first.
  void read_row(ChangeRows& rows);

  StripTrace finish();

 private:
  struct ReadRow {
    Change* last;
    BitRange code;
    bool prescribed = false;  // Its code words are those of the standard.
  };

  ReadRow read_words(const Frame& frame, Row above, Change* row);
  bool is_past_the_rows(const ReadRow& read) const;
  void note(const Frame& frame, const ReadRow& read, Row row, Row above);
  void correct_frame(const Frame& frame, Style& style, RowCorrection& correction) const;
  void correct_words(const BitRange& found, Row row, Row above, RowCoding& coding,
                     RowCorrection& correction);
  std::uint64_t replayed_size() const;

  RowFormat format_;
  int width_;
  Bytes bytes_;
  BitRange code_;
  FrameFinder frames_;
  Habits habits_;

  std::uint64_t position_ = 0;
  bool started_ = false;
  bool ended_ = false;
  RowEnd ending_ = RowEnd::sound;    // Of the latest row.
  std::vector<Change> coded_above_;  // Only if the latest row has empty runs.
  Bytes expected_;
  CorrectionWriter corrections_;
  StripTrace trace_{.corrections = {}, .replay = Replay::certain};
};

}  // namespace qcodec::fax
