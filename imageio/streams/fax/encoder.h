#pragma once

// CCITT RLE, G3 and G4: from rows of changes and their corrections to a strip's code.

#include <cstddef>

#include "imageio/streams/fax/habits.h"

namespace qcodec::fax {

class Encoder {
 public:
  Encoder(const RowFormat& format, ByteView corrections, BitWriter& output);
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;

  // `above` is the row before, or a blank one for the strip's first.
  void write_row(Row row, Row above);
  void finish();

 private:
  void write_corrected_row(const RowCorrection& correction, Row row, Row above);
  RowCoding begin_row(bool two_dimensional);
  void end_row(Row row, const RowCoding& coding);
  void write_words(Row row, Row above, const RowCoding& coding);
  void write_spliced(const WordSplice& splice, Row row, Row above, const RowCoding& coding);
  void write_spliced(const BitSplice& splice, Row row, Row above, const RowCoding& coding);
  void write_bits(const BitString& bits);
  void make_room(std::size_t bytes);
  void flush();

  int width_;
  Habits habits_;
  CorrectionReader corrections_;
  BitWriter& output_;
  Bytes buffer_;
  BitPacker packer_;
};

}  // namespace qcodec::fax
