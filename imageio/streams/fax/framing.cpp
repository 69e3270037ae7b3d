#include "imageio/streams/fax/framing.h"

#include "imageio/streams/fax/habits.h"

namespace qcodec::fax {

FrameFinder::FrameFinder(const RowFormat& format, const BitRange& code)
    : format_(format),
      code_(code),
      had_eol_(Habits(format).style().eol),
      tagged_(Habits(format).style().tagged) {
  if (format.fax.byte_aligned) aligned_ = true;
}

std::optional<Frame> FrameFinder::next(std::uint64_t position, RowEnd previous,
                                       const Change* above) {
  const std::optional<Frame> frame = find(position, previous, above);
  if (!frame || frame->end >= code_.end) return std::nullopt;
  const bool is_eofb = format_.compression == Compression::g4 && is_eol(frame->end);
  if (is_eofb) return std::nullopt;
  had_eol_ = frame->eol || (had_eol_ && previous == RowEnd::false_eol);
  tagged_ = frame->tagged;
  ++rows_;
  return frame;
}

std::optional<Frame> FrameFinder::find(std::uint64_t position, RowEnd previous,
                                       const Change* above) {
  if (format_.compression == Compression::ccitt_rle) return without_eol(position, false);
  if (previous == RowEnd::false_eol && had_eol_) {
    const std::uint64_t start = code_.from(position).first_one() + 1;
    if (start > code_.end) return std::nullopt;
    return completed({.stray = code_.from(position).until(start), .tagged = tagged_, .end = start});
  }
  if (!had_eol_) learn_alignment(position, previous, above);
  const bool at_eol = is_eol(position);
  if (!had_eol_ && !at_eol) return without_eol(position, tagged_);

  // A source that has EOLs may lack the first, and one that has none may start with one. Padding
  // and a code word's first zeros may also look like an EOL.
  if (!had_eol_ || (rows_ <= 1 && !at_eol && previous == RowEnd::sound)) {
    const Frame frame = without_eol(position, tagged_);
    const bool lacks_reference = rows_ == 0 && tagged_ && frame.two_dimensional;
    if (!lacks_reference && starts_sound_row(frame, above)) return frame;
  }
  // Without EOLs, Ghostscript leaves out the tag bits too.
  if (rows_ == 0 && tagged_ && !at_eol && format_.fax.k > 0) {
    const Frame frame = without_eol(position, false);
    if (starts_sound_row(frame, above)) return frame;
  }
  return find_eol(position);
}

// The first row whose start makes a difference decides.
void FrameFinder::learn_alignment(std::uint64_t position, RowEnd previous, const Change* above) {
  const std::uint64_t boundary = position + bits_to_boundary(position);
  if (aligned_.has_value() || boundary == position) return;
  const auto is_row = [&](std::uint64_t start) {
    return starts_sound_row(completed({.stray = {}, .tagged = tagged_, .end = start}), above);
  };
  if (previous != RowEnd::sound || code_.from(position).until(boundary).first_one() < boundary) {
    aligned_ = false;
  } else if (!is_row(position)) {
    aligned_ = is_row(boundary);
  }
}

std::optional<Frame> FrameFinder::find_eol(std::uint64_t position) const {
  std::uint64_t start = position;  // Of the zeros.
  std::uint64_t one = code_.from(start).first_one();
  while (one < code_.end && one - start < kEolZeros) {
    start = one + 1;
    one = code_.from(start).first_one();
  }
  if (one >= code_.end) return std::nullopt;
  const std::uint64_t zeros = std::min<std::uint64_t>(one - start - kEolZeros, FillRule::kMaxZeros);
  return completed({.stray = code_.from(position).until(one - kEolZeros - zeros),
                    .zeros = static_cast<unsigned>(zeros),
                    .eol = true,
                    .tagged = format_.compression == Compression::g3_2d,
                    .end = one + 1});
}

Frame FrameFinder::without_eol(std::uint64_t position, bool tagged) const {
  const bool aligned = aligned_.value_or(false);
  const std::uint64_t start = position + (aligned ? bits_to_boundary(position) : 0);
  const BitRange padding = code_.from(position).until(start);
  const std::uint64_t stray_end = padding.first_one() < start ? start : position;
  return completed({.stray = padding.until(stray_end),
                    .zeros = static_cast<unsigned>(start - stray_end),
                    .aligned = aligned,
                    .tagged = tagged,
                    .end = start});
}

// Adds the row's dimension, and the tag bit that may give it.
Frame FrameFinder::completed(Frame frame) const {
  if (frame.tagged) {
    frame.two_dimensional = !code_[frame.end++];
  } else if (format_.compression == Compression::g3_2d) {
    frame.two_dimensional = rows_ % format_.fax.k != 0;
  } else {
    frame.two_dimensional = format_.compression == Compression::g4;
  }
  return frame;
}

bool FrameFinder::starts_sound_row(const Frame& frame, const Change* above) const {
  const int width = static_cast<int>(format_.bits);
  return read_lenient(code_.from(frame.end), width, frame.two_dimensional ? above : nullptr)
             .ending == RowEnd::sound;
}

bool FrameFinder::is_eol(std::uint64_t position) const {
  return std::countl_zero(code_.window(position)) >= kEolZeros;
}

}  // namespace qcodec::fax
