// CCITT RLE, G3 and G4: from codes to rows. It repairs nothing: a bad line is reported, because a
// guess at its pels must not pass for the page.

#include <algorithm>
#include <array>

#include "imageio/base/uncodable.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/fax/row.h"

namespace qcodec::fax {

namespace {

// Indexed by the next bits: a code's meaning times 16, plus its length. 0 where no code starts.
template <int kBits>
struct Lookup {
  constexpr void add(Code code, int meaning) {
    const int spare = kBits - length(code);
    std::fill_n(&entries[bits(code) << spare], 1 << spare, 16 * meaning + length(code));
  }

  std::array<std::uint16_t, 1 << kBits> entries{};
};

constexpr Lookup<kLongestCode> make_run_lookup(const RunCodes& codes) {
  Lookup<kLongestCode> lookup;
  for (int i = 0; i < static_cast<int>(codes.size()); ++i) {
    lookup.add(codes[i], i < kMakeUpStep ? i : (i - kMakeUpStep + 1) * kMakeUpStep);
  }
  return lookup;
}

// Modes below these are vertical.
constexpr int kPassMode = kVertical.size();
constexpr int kHorizontalMode = kPassMode + 1;

constexpr Lookup<7> make_mode_lookup() {
  Lookup<7> lookup;
  for (int mode = 0; mode < kPassMode; ++mode) lookup.add(kVertical[mode], mode);
  lookup.add(kPass, kPassMode);
  lookup.add(kHorizontal, kHorizontalMode);
  return lookup;
}

constexpr std::array kRunLookups = {make_run_lookup(kWhiteRuns), make_run_lookup(kBlackRuns)};
constexpr auto kModeLookup = make_mode_lookup();

class Decoder final : public StripDecoder {
 public:
  Decoder(const RowFormat& format, PieceReader& input)
      : state_(format), coded_(state_.row), coded_above_(state_.row), bits_(input) {}

  void read_row(ByteSpan row) override {
    unsigned correction = 0;
    if (state_.has_eol() && !read_eol()) correction |= kFillRule;
    const bool two_dimensional =
        state_.compression == Compression::g3_2d ? bits_.get(1) == 0 : state_.expects_2d();
    if (two_dimensional != state_.expects_2d()) correction |= kOtherDimension;

    found_.clear();
    std::swap(coded_, coded_above_);
    coded_.clear();
    if (two_dimensional) {
      read_2d();
    } else {
      read_1d();
    }
    coded_.complete();
    state_.row.take_visible(coded_);
    if (state_.compression == Compression::ccitt_rle) read_padding();
    if (bits_.overrun()) throw_bad_data("a fax strip ends early");

    choose_codes(state_.row, two_dimensional ? &state_.above : nullptr, expected_);
    note(found_ == expected_ ? correction : correction | kSplice);
    state_.row.paint(row);
    state_.end_row(two_dimensional);
  }

  StripTrace finish() override { return {corrections_.take(), bits_.position() / 8}; }

 private:
  template <int kBits>
  int read_code(const Lookup<kBits>& lookup) {
    const std::uint32_t next = bits_.peek(kBits);
    const int entry = lookup.entries[next];
    if (entry == 0) throw_bad_data("a fax line is too short or has an unknown code");
    const int size = entry % 16;
    bits_.skip(size);
    found_.push_back((next | 1 << kBits) >> (kBits - size));
    return entry / 16;
  }

  // Returns the column at which the run ends.
  int read_run(int x, bool black) {
    for (int run = kMakeUpStep; run >= kMakeUpStep;) {
      run = read_code(kRunLookups[black]);
      x += run;
      if (x > state_.row.width()) throw_bad_data("a fax line is too long");
    }
    coded_.add(x);
    return x;
  }

  void read_1d() {
    bool black = false;
    for (int x = 0; x < state_.row.width(); black = !black) x = read_run(x, black);
  }

  void read_2d() {
    const int width = state_.row.width();
    Reference reference(coded_above_);
    for (int a0 = -1; a0 < width;) {
      const int b1 = reference.b1(a0);
      const int mode = read_code(kModeLookup);
      if (mode == kPassMode) {
        a0 = reference.b2();
      } else if (mode == kHorizontalMode) {
        a0 = read_run(read_run(std::max(a0, 0), reference.black()), !reference.black());
      } else {
        const int a1 = b1 + mode - kMaxShift;
        if (a1 < std::max(a0, 0) || a1 > width) throw_bad_data("a fax code leads out of its line");
        coded_.add(a0 = a1);
        reference.flip();
      }
    }
  }

  // Returns whether the fill rule still holds. If not, takes one that does.
  bool read_eol() {
    const std::uint64_t start = bits_.position();
    int zeros = 1 - kEolLength;
    while (bits_.get(1) == 0) {
      if (++zeros > static_cast<int>(FillRule::kMaxZeros)) throw_bad_data("a fax strip ends early");
    }
    if (zeros < 0) throw_bad_data("a fax line does not start with EOL");
    const auto fits = [&](FillRule rule) { return static_cast<int>(rule.zeros(start)) == zeros; };
    if (fits(state_.fill)) return true;
    state_.fill.value = FillRule::kFixed + zeros;
    for (const unsigned aligned : {FillRule::kAlignEol, FillRule::kAlignTagBit}) {
      if (zeros > 0 && fits({aligned})) state_.fill.value = aligned;
    }
    return false;
  }

  // Bits that should be zero and are not count as one more code.
  void read_padding() {
    const int size = static_cast<int>((0 - bits_.position()) % 8);
    const std::uint32_t padding = size > 0 ? bits_.get(size) : 0;
    if (padding != 0) found_.push_back(1 << size | padding);
  }

  void note(unsigned correction) {
    if (correction == 0) {
      corrections_.agree();
      return;
    }
    corrections_.differ();
    corrections_.put(correction);
    if (correction & kFillRule) corrections_.put(state_.fill.value);
    if (correction & kSplice) note_splice();
  }

  void note_splice() {
    const auto [found, expected] = std::ranges::mismatch(found_, expected_);
    const auto [found_end, expected_end] =
        std::mismatch(found_.rbegin(), std::reverse_iterator(found), expected_.rbegin(),
                      std::reverse_iterator(expected));
    corrections_.put(expected - expected_.begin());
    corrections_.put(expected_end.base() - expected);
    corrections_.put(found_end.base() - found);
    std::for_each(found, found_end.base(), [&](Code code) { corrections_.put(code); });
  }

  StripState state_;
  // With any empty runs. Encoders that write those refer to them in the next row, as libtiff does.
  Changes coded_;
  Changes coded_above_;
  BitReader bits_;
  std::vector<Code> found_;
  std::vector<Code> expected_;
  CorrectionWriter corrections_;
};

}  // namespace

void Changes::take_visible(const Changes& coded) {
  clear();
  for (std::size_t i = 0; coded[i] < width_; ++i) {
    if (!columns_.empty() && columns_.back() == coded[i]) {
      columns_.pop_back();
    } else {
      columns_.push_back(coded[i]);
    }
  }
  complete();
}

void Changes::paint(ByteSpan row) const {
  std::ranges::fill(row, 0);
  for (std::size_t i = 0; columns_[i] < width_; i += 2) {
    const unsigned first = columns_[i];
    const unsigned last = columns_[i + 1] - 1;
    const std::uint8_t head = 0xFF >> first % 8;
    const std::uint8_t tail = 0xFF80 >> last % 8;
    if (first / 8 == last / 8) {
      row[first / 8] |= head & tail;
    } else {
      row[first / 8] |= head;
      std::fill(&row[first / 8 + 1], &row[last / 8], 0xFF);
      row[last / 8] = tail;
    }
  }
}

std::unique_ptr<StripDecoder> make_decoder(const RowFormat& format, PieceReader& input) {
  return std::make_unique<Decoder>(format, input);
}

}  // namespace qcodec::fax
