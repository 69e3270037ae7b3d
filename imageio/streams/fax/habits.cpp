#include "imageio/streams/fax/habits.h"

namespace qcodec::fax {

namespace {

// What a row's correction holds.
enum CorrectionPart : unsigned {
  kOtherDimension = 1,
  kFill = 2,
  kWordSplice = 4,
  kStyle = 8,
  kStray = 16,
  kBitSplice = 32,
  kAllParts = 63,
};

// A style is these, plus kPerRule times its rule.
enum StylePart : unsigned { kAligned = 1, kHasEol = 2, kTagged = 4, kPerRule = 8 };

constexpr std::size_t kBitsPerNumber = 7;  // Such a number takes one byte.

void write_bit_string(const BitString& bits, CorrectionWriter& writer) {
  writer.put(bits.size());
  for (std::size_t i = 0; i < bits.size();) {
    unsigned group = 0;
    for (const std::size_t end = std::min(bits.size(), i + kBitsPerNumber); i < end; ++i) {
      group = 2 * group + (bits[i] ? 1 : 0);
    }
    writer.put(group);
  }
}

BitString read_bit_string(CorrectionReader& reader) {
  BitString bits;
  for (std::uint64_t left = reader.get(0, UINT64_MAX); left > 0;) {
    std::uint64_t count = std::min<std::uint64_t>(left, kBitsPerNumber);
    left -= count;
    const std::uint64_t group = reader.get(0, (1U << count) - 1);
    while (count-- > 0) bits.push_back((group >> count & 1) != 0);
  }
  return bits;
}

WordSplice read_word_splice(CorrectionReader& reader) {
  WordSplice splice{reader.get(0, UINT64_MAX), reader.get(0, UINT64_MAX)};
  for (std::uint64_t count = reader.get(0, UINT64_MAX); count > 0; --count) {
    splice.words.emplace_back(reader.get(2, (2 << kLongestCode) - 1));
  }
  return splice;
}

unsigned part_if(bool present, unsigned part) { return present ? part : 0; }

}  // namespace

RowCorrection RowCorrection::read(CorrectionReader& reader) {
  const std::uint64_t parts = reader.get(1, kAllParts);
  if ((parts & kWordSplice) && (parts & kBitSplice)) throw_damaged("a fax row has two splices");
  RowCorrection correction;
  correction.other_dimension = (parts & kOtherDimension) != 0;
  if (parts & kFill) {
    correction.fill.emplace().value = reader.get(0, FillRule::kFixed + FillRule::kMaxZeros);
  }
  if (parts & kWordSplice) correction.word_splice = read_word_splice(reader);
  if (parts & kStyle) {
    const std::uint64_t style = reader.get(0, kPerRule * kModeRules - 1);
    correction.style = {(style & kAligned) != 0, (style & kHasEol) != 0, (style & kTagged) != 0,
                        static_cast<ModeRule>(style / kPerRule)};
  }
  if (parts & kStray) correction.stray = read_bit_string(reader);
  if (parts & kBitSplice) {
    correction.bit_splice =
        BitSplice{reader.get(0, UINT64_MAX), reader.get(0, UINT64_MAX), read_bit_string(reader)};
  }
  return correction;
}

void RowCorrection::write(CorrectionWriter& writer) const {
  writer.put(part_if(other_dimension, kOtherDimension) | part_if(fill.has_value(), kFill) |
             part_if(style.has_value(), kStyle) | part_if(stray.has_value(), kStray) |
             part_if(bit_splice.has_value(), kBitSplice));
  if (fill) writer.put(fill->value);
  if (style) {
    writer.put(part_if(style->aligned, kAligned) | part_if(style->eol, kHasEol) |
               part_if(style->tagged, kTagged) | kPerRule * static_cast<unsigned>(style->rule));
  }
  if (stray) write_bit_string(*stray, writer);
  if (bit_splice) {
    writer.put(bit_splice->kept_first);
    writer.put(bit_splice->kept_last);
    write_bit_string(bit_splice->bits, writer);
  }
}

}  // namespace qcodec::fax
