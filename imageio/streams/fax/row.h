#pragma once

// What the fax decoder and encoder share: rows as lists of changes, and the choices expected of an
// encoder. A step is a row.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/fax/codes.h"

namespace qcodec::fax {

// The columns at which a row changes colour, starting from white (0 bits). Once complete, it ends
// with the row's width four times, so that a search needs no bounds check.
class Changes {
 public:
  explicit Changes(int width) : width_(width) { complete(); }

  int width() const { return width_; }
  int operator[](std::size_t index) const { return columns_[index]; }

  void clear() { columns_.clear(); }
  void complete() { columns_.insert(columns_.end(), 4, width_); }

  void add(int column) {
    if (column < width_) columns_.push_back(column);
  }

  // Takes the changes that show in the pels: two in one column cancel.
  void take_visible(const Changes& coded);

  void read(ByteView row);
  void paint(ByteSpan row) const;

 private:
  int width_;
  std::vector<int> columns_;
};

// Finds T.4's b1 and b2 in the row above as a0 moves right.
class Reference {
 public:
  explicit Reference(const Changes& above) : above_(above) {}

  int b1(int a0) {
    while (above_[index_] <= a0) index_ += 2;
    return above_[index_];
  }
  int b2() const { return above_[index_ + 1]; }

  // The colour of a0. The change just before b1 may now be the one wanted.
  bool black() const { return index_ % 2 != 0; }
  void flip() { index_ = index_ > 0 ? index_ - 1 : 1; }

 private:
  const Changes& above_;
  std::size_t index_ = 0;
};

// The codes that the standard prescribes for a row, in two dimensions if `above` is given.
void choose_codes(const Changes& row, const Changes* above, std::vector<Code>& codes);

std::unique_ptr<StripDecoder> make_decoder(const RowFormat& format, PieceReader& input);

// What a row's correction holds.
enum RowCorrection : unsigned {
  kOtherDimension = 1,
  kFillRule = 2,
  kSplice = 4,
};

// How many zeros precede an EOL: a value below kFixed, or kFixed plus their number.
struct FillRule {
  static constexpr unsigned kAlignEol = 0;
  static constexpr unsigned kAlignTagBit = 1;
  static constexpr unsigned kFixed = 2;
  static constexpr unsigned kMaxZeros = 0xFFFF;

  unsigned zeros(std::uint64_t position) const {
    return value >= kFixed ? value - kFixed : (0 - position - kEolLength - value) % 8;
  }

  unsigned value;
};

// What both directions keep from row to row.
struct StripState {
  explicit StripState(const RowFormat& format)
      : compression(format.compression),
        row(static_cast<int>(format.bits)),
        above(row),
        fill{format.aligned_eol ? FillRule::kAlignEol : FillRule::kFixed} {}

  bool has_eol() const {
    return compression == Compression::g3_1d || compression == Compression::g3_2d;
  }

  // In G3 2-D, rows in one dimension are expected at the interval last seen.
  bool expects_2d() const {
    if (compression != Compression::g3_2d) return compression == Compression::g4;
    return since_1d != 0 && since_1d != interval;
  }

  void end_row(bool two_dimensional) {
    if (!two_dimensional && since_1d != 0) interval = since_1d;
    since_1d = two_dimensional ? since_1d + 1 : 1;
    std::swap(row, above);
  }

  Compression compression;
  Changes row;
  Changes above;
  FillRule fill;
  int since_1d = 0;
  int interval = 4;
};

}  // namespace qcodec::fax
