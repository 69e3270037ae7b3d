#include "imageio/streams/fax/decoder.h"

#include <algorithm>
#include <array>
#include <utility>

#include "imageio/streams/fax/strict_reader.h"

namespace qcodec::fax {

namespace {

// A strip may claim to be far longer than its rows can need: a byte for each pel, and the fill.
Bytes load_code(const RowFormat& format, PieceReader& input) {
  const std::uint64_t most_per_row = format.bits + FillRule::kMaxZeros / 8 + BitRange::kSlack;
  const std::uint64_t size = std::min(input.size(), most_per_row * format.rows);
  Bytes bytes(size + BitRange::kSlack);
  input.read(ByteSpan(bytes).first(size));
  return bytes;
}

}  // namespace

Decoder::Decoder(const RowFormat& format, PieceReader& input)
    : format_(format),
      width_(static_cast<int>(format.bits)),
      bytes_(load_code(format, input)),
      code_{bytes_.data(), 0, 8 * (bytes_.size() - BitRange::kSlack)},
      frames_(format, code_),
      habits_(format) {}

void Decoder::read_row(ChangeRows& rows) {
  // A code word gives at most a change, and a bad row's repair a few more.
  constexpr std::uint64_t kSpareChanges = 4;
  Change* const row = rows.begin_row(std::min<std::uint64_t>(width_, code_.end + kSpareChanges));
  const BlankRow blank(width_);
  const Row above = started_ ? rows.view().row(rows.height() - 1) : blank.row();
  started_ = true;

  const std::optional<Frame> frame =
      ended_ ? std::nullopt : frames_.next(position_, ending_, above.data());
  if (!frame) {
    ended_ = true;
    ++trace_.bad_rows;
    rows.end_row(row);
    return;
  }
  const ReadRow read = read_words(*frame, above, row);
  rows.end_row(read.last);
  ended_ = is_past_the_rows(read);
  if (ended_ || ending_ != RowEnd::sound) ++trace_.bad_rows;
  if (ended_) return;
  if (!format_.rows_only) note(*frame, read, {row, read.last}, above);
  position_ = read.code.end + (habits_.pads_rows() ? bits_to_boundary(read.code.end) : 0);
}

Decoder::ReadRow Decoder::read_words(const Frame& frame, Row above, Change* row) {
  const BitRange code = code_.from(frame.end);
  StrictRow strict;
  if (!frame.two_dimensional) {
    strict = read_strict_runs(code, width_, row);
  } else if (coded_above_.empty()) {
    strict = read_strict_modes(code, width_, above.data(), row);
  }
  ReadRow read{strict.last, code.until(strict.end), strict.last != nullptr};
  if (read.prescribed) {
    ending_ = RowEnd::sound;
    coded_above_.clear();
  } else {
    const Change* const reference = coded_above_.empty() ? above.data() : coded_above_.data();
    LenientRow lenient = read_lenient(code, width_, frame.two_dimensional ? reference : nullptr);
    read = {lenient.list_visible(row, width_), code.until(lenient.end)};
    ending_ = lenient.ending;
    if (ending_ == RowEnd::early_eol && habits_.pads_rows()) read.code.end += kEolZeros;
    coded_above_ = std::move(lenient.changes);
    if (read.last - row + kChangeSentinels == std::ssize(coded_above_)) coded_above_.clear();
  }
  if (habits_.pads_rows()) {
    // Padding that is not zero counts as code.
    const std::uint64_t boundary = read.code.end + bits_to_boundary(read.code.end);
    if (code_.from(read.code.end).until(boundary).first_one() < boundary) {
      read = {read.last, code.until(boundary)};
    }
  }
  return read;
}

// Whether the code ran out within this row, reached G4's EOFB, or can be read no further.
bool Decoder::is_past_the_rows(const ReadRow& read) const {
  const bool at_eol = ending_ == RowEnd::early_eol || ending_ == RowEnd::false_eol;
  return read.code.end > code_.end || read.code.end == position_ ||
         (at_eol && format_.compression == Compression::g4 && !frames_.has_eols());
}

void Decoder::note(const Frame& frame, const ReadRow& read, Row row, Row above) {
  RowCorrection correction;
  Style style = habits_.style();
  correct_frame(frame, style, correction);
  RowCoding coding{width_, frame.two_dimensional, style.rule};
  if (!read.prescribed || (coding.two_dimensional && coding.rule != ModeRule::standard)) {
    correct_words(read.code, row, above, coding, correction);
    style.rule = coding.rule;
  }
  if (style != habits_.style()) correction.style = style;

  if (correction.empty()) {
    corrections_.agree();
  } else {
    corrections_.differ();
    correction.write(corrections_);
    habits_.adopt(correction);
    trace_.version = std::max(trace_.version, correction.version());
  }
  habits_.end_row(row, frame.two_dimensional);
}

void Decoder::correct_frame(const Frame& frame, Style& style, RowCorrection& correction) const {
  correction.other_dimension = frame.two_dimensional != habits_.expects_2d();
  if (frame.stray.size() > 0 || !habits_.stray().empty()) {
    BitString stray = frame.stray.copy();
    if (stray != habits_.stray()) correction.stray = std::move(stray);
  }
  style.eol = frame.eol;
  style.tagged = frame.tagged;
  if (!frame.eol) {
    style.aligned = frame.aligned;
    return;
  }

  const auto gives_the_zeros = [&](bool aligned, FillRule fill) {
    const int padding = aligned ? bits_to_boundary(frame.stray.end) : 0;
    return padding + fill.zeros(frame.stray.end + padding) == frame.zeros;
  };
  if (gives_the_zeros(style.aligned, habits_.fill())) return;
  FillRule fill{FillRule::kFixed + frame.zeros};
  style.aligned = frame.zeros > 0 && gives_the_zeros(true, {});
  if (style.aligned) fill = {};
  for (const unsigned value : {FillRule::kAlignEol, FillRule::kAlignTagBit}) {
    if (frame.zeros > 0 && gives_the_zeros(false, {value})) fill = {value};
  }
  if (fill != habits_.fill()) correction.fill = fill;
}

// Keeps the rule if that gives the row's code words, or else takes one that does, or else splices.
void Decoder::correct_words(const BitRange& found, Row row, Row above, RowCoding& coding,
                            RowCorrection& correction) {
  if (same_bits(found, code_row(row, above, coding, expected_))) return;
  for (int rule = 0; rule < kModeRules && coding.two_dimensional; ++rule) {
    const RowCoding other{width_, true, static_cast<ModeRule>(rule)};
    if (same_bits(found, code_row(row, above, other, expected_))) {
      coding = other;
      return;
    }
  }
  const BitRange expected = code_row(row, above, coding, expected_);
  const std::uint64_t first = common_prefix(found, expected);
  const BitRange differing = found.from(found.begin + first);
  const std::uint64_t last = common_suffix(differing, expected.from(first));
  correction.bit_splice = {first, last, differing.until(found.end - last).copy()};
}

// Whole bytes up to the end of the last row, and on for as long as the source ends as we would.
std::uint64_t Decoder::replayed_size() const {
  if (ended_) return position_ / 8;
  std::array<std::uint8_t, Habits::kMostEndBytes + 1> room{};
  BitPacker packer(room.data());
  packer.put_zeros(position_ % 8);
  habits_.put_end(packer);
  const BitRange ours = packer.bits_since(room.data()).from(position_ % 8);
  return (position_ + common_prefix(code_.from(position_), ours)) / 8;
}

StripTrace Decoder::finish() {
  trace_.corrections = corrections_.take();
  trace_.size = replayed_size();
  return std::move(trace_);
}

}  // namespace qcodec::fax
