#include "imageio/streams/fax/encoder.h"

#include <vector>

namespace qcodec::fax {

namespace {

constexpr std::size_t kFirstBufferSize = 1 << 12;

struct WordList {
  void put(Code code) const { words->push_back(code); }

  std::vector<Code>* words;
};

void check_splice(std::uint64_t first, std::uint64_t second, std::uint64_t available) {
  if (first > available || second > available - first) {
    throw_damaged("a fax row's correction does not fit its code");
  }
}

}  // namespace

Encoder::Encoder(const RowFormat& format, ByteView corrections, BitWriter& output)
    : width_(static_cast<int>(format.bits)),
      habits_(format),
      corrections_(corrections),
      output_(output),
      buffer_(kFirstBufferSize),
      packer_(buffer_.data()) {}

void Encoder::write_row(Row row, Row above) {
  if (corrections_.differs()) {
    write_corrected_row(RowCorrection::read(corrections_), row, above);
    return;
  }
  const RowCoding coding = begin_row(habits_.expects_2d());
  write_words(row, above, coding);
  end_row(row, coding);
}

void Encoder::write_corrected_row(const RowCorrection& correction, Row row, Row above) {
  habits_.adopt(correction);
  const RowCoding coding = begin_row(habits_.expects_2d() != correction.other_dimension);
  if (correction.word_splice) {
    write_spliced(*correction.word_splice, row, above, coding);
  } else if (correction.bit_splice) {
    write_spliced(*correction.bit_splice, row, above, coding);
  } else {
    write_words(row, above, coding);
  }
  end_row(row, coding);
}

void Encoder::finish() {
  make_room(Habits::kMostEndBytes);
  habits_.put_end(packer_);
  flush();
}

RowCoding Encoder::begin_row(bool two_dimensional) {
  const Style& style = habits_.style();
  write_bits(habits_.stray());
  if (style.aligned) packer_.align();
  if (style.eol) {
    const unsigned zeros = habits_.fill().zeros(packer_.held());
    make_room(zeros / 8);
    packer_.put_zeros(zeros);
    packer_.put(kEol);
  }
  if (style.tagged) packer_.put_bit(!two_dimensional);
  return {width_, two_dimensional, style.rule};
}

void Encoder::end_row(Row row, const RowCoding& coding) {
  if (habits_.pads_rows()) packer_.align();
  habits_.end_row(row, coding.two_dimensional);
}

void Encoder::write_words(Row row, Row above, const RowCoding& coding) {
  make_room(most_code_bytes(row, above, width_));
  packer_ = put_row(packer_, row, above, coding);
}

void Encoder::write_spliced(const WordSplice& splice, Row row, Row above, const RowCoding& coding) {
  std::vector<Code> words;
  put_row(WordList{&words}, row, above, coding);
  check_splice(splice.kept, splice.dropped, words.size());
  const auto first = words.begin() + splice.kept;
  words.insert(words.erase(first, first + splice.dropped), splice.words.begin(),
               splice.words.end());
  make_room(divide_up<std::size_t>(kLongestCode * words.size(), 8));
  for (const Code word : words) packer_.put(word);
}

void Encoder::write_spliced(const BitSplice& splice, Row row, Row above, const RowCoding& coding) {
  Bytes room;
  const BitRange ours = code_row(row, above, coding, room);
  check_splice(splice.kept_first, splice.kept_last, ours.size());
  write_bits(ours.until(splice.kept_first).copy());
  write_bits(splice.bits);
  write_bits(ours.from(ours.end - splice.kept_last).copy());
}

void Encoder::write_bits(const BitString& bits) {
  make_room(bits.size() / 8);
  for (const bool bit : bits) packer_.put_bit(bit);
}

// For so many bytes, and for padding, an EOL and a tag bit after them.
void Encoder::make_room(std::size_t bytes) {
  constexpr std::size_t kForFraming = 8;
  bytes += kForFraming + BitPacker::kSlack;
  if (packer_.next() - buffer_.data() + bytes <= buffer_.size()) return;
  flush();
  if (2 * bytes > buffer_.size()) buffer_.resize(2 * bytes);
  packer_.move_to(buffer_.data());
}

// The packer keeps the bits of a byte that is not yet full.
void Encoder::flush() { output_.put_bytes({buffer_.data(), packer_.next()}); }

}  // namespace qcodec::fax
