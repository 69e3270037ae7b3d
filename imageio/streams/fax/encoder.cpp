// CCITT RLE, G3 and G4: from rows to codes.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "imageio/streams/corrections.h"
#include "imageio/streams/fax/row.h"

namespace qcodec::fax {

namespace {

void add_run(int run, bool black, std::vector<Code>& codes) {
  const RunCodes& table = black ? kBlackRuns : kWhiteRuns;
  while (run >= kMakeUpStep) {
    const int steps = std::min(run, kLongestMakeUp) / kMakeUpStep;
    codes.push_back(table[kMakeUpStep - 1 + steps]);
    run -= steps * kMakeUpStep;
  }
  codes.push_back(table[run]);
}

void choose_1d(const Changes& row, std::vector<Code>& codes) {
  int x = 0;
  for (std::size_t i = 0; x < row.width(); x = row[i++]) add_run(row[i] - x, i % 2 != 0, codes);
}

void choose_2d(const Changes& row, const Changes& above, std::vector<Code>& codes) {
  Reference reference(above);
  std::size_t next = 0;
  for (int a0 = -1; a0 < row.width();) {
    const int a1 = row[next];
    const int shift = a1 - reference.b1(a0);
    if (reference.b2() < a1) {
      codes.push_back(kPass);
      a0 = reference.b2();
    } else if (std::abs(shift) <= kMaxShift) {
      codes.push_back(kVertical[kMaxShift + shift]);
      a0 = a1;
      ++next;
      reference.flip();
    } else {
      codes.push_back(kHorizontal);
      add_run(a1 - std::max(a0, 0), reference.black(), codes);
      a0 = row[next + 1];
      add_run(a0 - a1, !reference.black(), codes);
      next += 2;
    }
  }
}

class Encoder final : public StripEncoder {
 public:
  Encoder(const RowFormat& format, ByteView corrections, BitWriter& output)
      : state_(format), corrections_(corrections), output_(output) {}

  void write_row(ByteView row) override {
    const unsigned correction =
        corrections_.differs() ? corrections_.get(1, kOtherDimension | kFillRule | kSplice) : 0;
    const bool two_dimensional = state_.expects_2d() != ((correction & kOtherDimension) != 0);
    if (correction & kFillRule) {
      state_.fill.value = corrections_.get(0, FillRule::kFixed + FillRule::kMaxZeros);
    }
    state_.row.read(row);
    choose_codes(state_.row, two_dimensional ? &state_.above : nullptr, codes_);
    if (correction & kSplice) splice();

    if (state_.has_eol()) write_eol();
    if (state_.compression == Compression::g3_2d) output_.put(two_dimensional ? 0 : 1, 1);
    for (const Code code : codes_) output_.put(bits(code), length(code));
    if (state_.compression == Compression::ccitt_rle) output_.align();
    state_.end_row(two_dimensional);
  }

  void finish() override {
    if (state_.compression != Compression::g4) return;
    output_.put(1, kEolLength);
    output_.put(1, kEolLength);
  }

 private:
  void write_eol() {
    for (unsigned n = state_.fill.zeros(output_.bits_in_last_byte()); n > 0; --n) output_.put(0, 1);
    output_.put(1, kEolLength);
  }

  // Puts the source's own codes in place of some of ours.
  void splice() {
    const std::size_t kept = corrections_.get(0, codes_.size());
    const std::size_t dropped = corrections_.get(0, codes_.size() - kept);
    std::vector<Code> others;
    for (auto count = corrections_.get(0, UINT64_MAX); count > 0; --count) {
      others.push_back(corrections_.get(2, (2 << kLongestCode) - 1));
    }
    const auto place = codes_.erase(codes_.begin() + kept, codes_.begin() + kept + dropped);
    codes_.insert(place, others.begin(), others.end());
  }

  StripState state_;
  std::vector<Code> codes_;
  CorrectionReader corrections_;
  BitWriter& output_;
};

}  // namespace

// A word XORed with itself shifted by a pel has a bit set at each change.
void Changes::read(ByteView row) {
  clear();
  std::uint64_t previous = 0;
  for (std::size_t i = 0; i < row.size(); i += 8) {
    std::array<std::uint8_t, 8> last{};
    const bool whole = row.size() - i >= last.size();
    if (!whole) std::ranges::copy(row.subspan(i), last.begin());
    const std::uint64_t word = load_big_endian64(whole ? &row[i] : last.data());
    for (std::uint64_t edges = word ^ (word >> 1 | previous << 63); edges != 0;) {
      const int bit = std::countl_zero(edges);
      edges ^= std::uint64_t{1} << (63 - bit);
      const int column = static_cast<int>(8 * i) + bit;
      if (column < width_) columns_.push_back(column);
    }
    previous = word;
  }
  complete();
}

void choose_codes(const Changes& row, const Changes* above, std::vector<Code>& codes) {
  codes.clear();
  if (above) {
    choose_2d(row, *above, codes);
  } else {
    choose_1d(row, codes);
  }
}

constexpr StripCodec codec(Compression id) {
  return {.id = id,
          .decoder = make_decoder,
          .encoder = make_as<StripEncoder, Encoder>,
          .rows_per_byte = 8,  // One bit repeats a white row.
          .suits = [](const SampleLayout& samples) { return samples.row_bits(1) == 1; }};
}

}  // namespace qcodec::fax

const qcodec::StripCodec qcodec::kCcittRle = fax::codec(Compression::ccitt_rle);
const qcodec::StripCodec qcodec::kG3In1d = fax::codec(Compression::g3_1d);
const qcodec::StripCodec qcodec::kG3In2d = fax::codec(Compression::g3_2d);
const qcodec::StripCodec qcodec::kG4 = fax::codec(Compression::g4);
