#pragma once

// What is expected of a source's encoder, which both directions keep from row to row, and the
// corrections that change it. A step is a row. See docs/format/fax.md.

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "container/format_version.h"
#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/fax/row_writer.h"

namespace qcodec::fax {

// How many zeros precede an EOL: a value below kFixed, or kFixed plus their number.
struct FillRule {
  static constexpr unsigned kAlignEol = 0;
  static constexpr unsigned kAlignTagBit = 1;
  static constexpr unsigned kFixed = 2;
  static constexpr unsigned kMaxZeros = 0xFFFF;

  unsigned zeros(std::uint64_t position) const {
    return value >= kFixed ? value - kFixed : bits_to_boundary(position + kEol.length + value);
  }

  bool operator==(const FillRule&) const = default;

  unsigned value = kFixed;
};

// What precedes a row's code words, in this order, and how those are chosen.
struct Style {
  bool aligned = false;  // Zeros up to a byte's boundary.
  bool eol = false;      // Fill and EOL.
  bool tagged = false;   // A bit that gives the row's dimension.
  ModeRule rule = ModeRule::standard;

  bool operator==(const Style&) const = default;
};

// The source's own code words in place of some of ours. Only release 1 wrote these.
struct WordSplice {
  std::uint64_t kept = 0;
  std::uint64_t dropped = 0;
  std::vector<Code> words{};
};

// The source's own bits between the first and the last of ours.
struct BitSplice {
  std::uint64_t kept_first = 0;
  std::uint64_t kept_last = 0;
  BitString bits{};
};

struct RowCorrection {
  static RowCorrection read(CorrectionReader& reader);
  void write(CorrectionWriter& writer) const;

  FormatVersion version() const {
    return style || stray || bit_splice ? FormatVersion::release2 : FormatVersion::release1;
  }
  bool empty() const { return !other_dimension && !fill && version() == FormatVersion::release1; }

  bool other_dimension = false;
  std::optional<FillRule> fill;
  std::optional<WordSplice> word_splice;
  std::optional<Style> style;
  std::optional<BitString> stray;
  std::optional<BitSplice> bit_splice;
};

class Habits {
 public:
  explicit Habits(const RowFormat& format)
      : compression_(format.compression),
        style_{.eol = compression_ == Compression::g3_1d || compression_ == Compression::g3_2d,
               .tagged = compression_ == Compression::g3_2d},
        fill_{format.aligned_eol ? FillRule::kAlignEol : FillRule::kFixed} {}

  const Style& style() const { return style_; }
  FillRule fill() const { return fill_; }
  bool pads_rows() const { return compression_ == Compression::ccitt_rle; }

  // Bits that belong to no row, and come before all else of the next.
  const BitString& stray() const { return strays_[last_ending_]; }

  // In G3 2-D, rows in one dimension are expected at the interval last seen.
  bool expects_2d() const {
    if (compression_ != Compression::g3_2d) return compression_ == Compression::g4;
    return since_1d_ != 0 && since_1d_ != interval_;
  }

  void adopt(const RowCorrection& correction) {
    style_ = correction.style.value_or(style_);
    fill_ = correction.fill.value_or(fill_);
    if (correction.stray) strays_[last_ending_] = *correction.stray;
  }

  void end_row(Row row, bool two_dimensional) {
    if (stray().size() > kLongestCode) strays_[last_ending_].clear();
    last_ending_ = two_dimensional ? kOtherEnding : row.size() % 2;
    if (!two_dimensional && since_1d_ != 0) interval_ = since_1d_;
    since_1d_ = two_dimensional ? since_1d_ + 1 : 1;
  }

  // What follows the last row: EOFB in G4, and zeros up to a byte's boundary.
  static constexpr std::size_t kMostEndBytes = 4 + BitPacker::kSlack;
  void put_end(BitPacker& packer) const {
    if (style_.aligned) packer.align();
    for (int i = 0; i < 2 && compression_ == Compression::g4; ++i) packer.put(kEol);
    packer.align();
  }

 private:
  // Some encoders add an empty run to each row that ends in white, or in black. So a stray code
  // word is expected again after a row that ends as the one before it did.
  static constexpr std::size_t kOtherEnding = 2;

  Compression compression_;
  Style style_;
  FillRule fill_;
  std::array<BitString, kOtherEnding + 1> strays_;
  std::size_t last_ending_ = kOtherEnding;
  int since_1d_ = 0;
  int interval_ = 4;
};

}  // namespace qcodec::fax
