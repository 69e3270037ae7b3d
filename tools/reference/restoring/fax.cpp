// docs/format/fax.md: state, corrections and a row.

#include "tools/reference/restoring/compressions.h"
#include "tools/reference/restoring/fax_words.h"

namespace reference {
namespace fax {
namespace {

using BitString = std::vector<bool>;

constexpr Int kAligned = 1;
constexpr Int kEol = 2;
constexpr Int kTagged = 4;

Changes changes_of(View row, Int width) {
  Changes changes;
  for (Int x = 0; x < width; ++x) {
    if (sample_at(row, x, 1) != std::ssize(changes) % 2) changes.push_back(x);
  }
  return changes;
}

void add_bits(BitString& bits, Int value, Int count) {
  for (Int i = count - 1; i >= 0; --i) bits.push_back((value >> i) & 1);
}

BitString read_bit_string(Fields& fields) {
  BitString bits;
  for (Int n = fields.number(); n > 0; n -= 7) {
    add_bits(bits, fields.number(0, two_to(min(n, 7)) - 1, "a part of a bit string"), min(n, 7));
  }
  return bits;
}

Words with_words_replaced(const Words& words, Int kept, Int dropped, const Words& others) {
  require(kept <= std::ssize(words) - dropped, "a row has fewer code words than its correction");
  Words result(words.begin(), words.begin() + kept);
  result.insert(result.end(), others.begin(), others.end());
  result.insert(result.end(), words.begin() + kept + dropped, words.end());
  return result;
}

BitString with_bits_replaced(const BitString& bits, Fields& fields) {
  const Int first = fields.number(0, std::ssize(bits), "a count of a row's bits");
  const Int last = fields.number(0, std::ssize(bits) - first, "a count of a row's bits");
  BitString result = read_bit_string(fields);
  result.insert(result.begin(), bits.begin(), bits.begin() + first);
  result.insert(result.end(), bits.end() - last, bits.end());
  return result;
}

class StripWriter {
 public:
  StripWriter(Int w, View corrections, Compression compression, bool aligned_eol)
      : w_(w), steps_(corrections), compression_(compression), fill_rule_(aligned_eol ? 0 : 2) {
    if (compression == Compression::g3_1d) style_ = kEol;
    if (compression == Compression::g3_2d) style_ = kEol + kTagged;
  }

  void write_row(const Changes& row) {
    const Int correction =
        steps_.next_is_corrected() ? steps_.fields().number(1, 63, "a row's correction") : 0;
    const bool one_dimension = expects_one_dimension() != ((correction & 1) != 0);
    const BitString bits = corrected_bits(row, one_dimension, correction);

    write(stray_[ending_]);
    if (style_ & kAligned) out_.align();
    if (style_ & kEol) write_fill_and_eol();
    if (style_ & kTagged) out_.put(one_dimension, 1);
    write(bits);
    if (compression_ == Compression::ccitt_rle) out_.align();
    limit_size(out_.size() / 8, "a strip");

    if (stray_[ending_].size() > 13) stray_[ending_].clear();
    if (one_dimension) {
      ending_ = std::ssize(row) % 2;
      if (since_ != 0) interval_ = since_;
      since_ = 1;
    } else {
      ending_ = 2;
      ++since_;
    }
    above_ = row;
  }

  Bytes finish() {
    if (style_ & kAligned) out_.align();
    if (compression_ == Compression::g4) {
      for (int i = 0; i < 2; ++i) write_eol();
    }
    return out_.bytes();
  }

 private:
  bool expects_one_dimension() const {
    if (compression_ == Compression::g3_2d) return since_ == 0 || since_ == interval_;
    return compression_ != Compression::g4;
  }

  // Reads the rest of the correction, which may also change the state.
  BitString corrected_bits(const Changes& row, bool one_dimension, Int correction) {
    require((correction & 36) != 36, "a row's correction replaces both words and bits");
    Fields& fields = steps_.fields();
    if (correction & 2) fill_rule_ = fields.number(0, 65537, "a fill rule");
    const Int kept = correction & 4 ? fields.number() : 0;
    const Int dropped = correction & 4 ? fields.number() : 0;
    Words others;
    for (Int count = correction & 4 ? fields.number() : 0; count > 0; --count) {
      others.push_back(fields.number(2, two_to(14) - 1, "a code word"));
    }
    if (correction & 8) style_ = fields.number(0, 31, "a style");
    if (correction & 16) stray_[ending_] = read_bit_string(fields);

    const Words words = one_dimension ? one_dimensional_words(row, w_)
                                      : two_dimensional_words(row, above_, w_, style_ / 8);
    BitString bits;
    for (const Int word : with_words_replaced(words, kept, dropped, others)) {
      add_bits(bits, word, bit_length(word) - 1);
    }
    return correction & 32 ? with_bits_replaced(bits, fields) : bits;
  }

  void write(const BitString& bits) {
    for (const bool bit : bits) out_.put(bit, 1);
  }

  void write_fill_and_eol() {
    if (fill_rule_ < 2) {
      while ((out_.size() + 12 + fill_rule_) % 8 != 0) out_.put(0, 1);
    }
    for (Int i = 2; i < fill_rule_; ++i) out_.put(0, 1);
    write_eol();
  }

  void write_eol() { out_.put(1, 12); }

  Int w_;
  Steps steps_;
  Compression compression_;
  BitWriter out_;
  Changes above_;
  Int style_ = 0;
  Int fill_rule_;
  BitString stray_[3];
  Int ending_ = 2;
  Int since_ = 0;
  Int interval_ = 4;
};

}  // namespace
}  // namespace fax

Bytes write_fax(const Rows& rows, Int w, View corrections, Compression compression,
                bool aligned_eol) {
  fax::StripWriter writer(w, corrections, compression, aligned_eol);
  for (const Bytes& row : rows) writer.write_row(fax::changes_of(row, w));
  return writer.finish();
}

}  // namespace reference
