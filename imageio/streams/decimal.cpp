// The rasters of plain PNM: numbers in decimal. A step is a row, expected to be spaced like the one
// before. A correction lists runs of samples that have the same bytes in front of them.

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "imageio/streams/compression.h"
#include "imageio/streams/corrections.h"
#include "imageio/streams/decimal_text.h"

namespace qcodec {

namespace {

struct SpacedRun {
  std::size_t count = 0;
  Bytes spacing;

  bool operator==(const SpacedRun&) const = default;
};

class DecimalDecoder final : public StripDecoder {
 public:
  DecimalDecoder(const RowFormat& format, PieceReader& input)
      : bilevel_(format.sample_bits == 1),
        samples_(format.bits / format.sample_bits),
        input_(input),
        text_(input) {}

  void read_row(ByteSpan row) override {
    std::ranges::fill(row, 0);
    std::vector<SpacedRun> runs;
    for (std::size_t i = 0; i < samples_; ++i) {
      if (bilevel_) {
        row[i / 8] |= text_.bit() << (7 - i % 8);
      } else {
        const std::uint32_t sample = text_.number("sample", 0, 0xFFFF);
        row[2 * i] = sample >> 8;
        row[2 * i + 1] = sample;
      }
      if (runs.empty() || runs.back().spacing != text_.spacing()) {
        runs.push_back({0, text_.spacing()});
      }
      ++runs.back().count;
    }
    note(std::move(runs));
  }

  StripTrace finish() override { return {corrections_.take(), input_.position(), Replay::certain}; }

 private:
  void note(std::vector<SpacedRun> runs) {
    if (runs == runs_) {
      corrections_.agree();
      return;
    }
    corrections_.differ();
    runs_ = std::move(runs);
    for (const SpacedRun& run : runs_) {
      corrections_.put(run.count);
      for (const std::uint8_t byte : run.spacing) corrections_.put(byte + 1);
      corrections_.put(0);
    }
  }

  bool bilevel_;
  std::size_t samples_;
  PieceReader& input_;
  PnmText text_;
  std::vector<SpacedRun> runs_;
  CorrectionWriter corrections_;
};

class DecimalEncoder final : public StripEncoder {
 public:
  DecimalEncoder(const RowFormat& format, ByteView corrections, BitWriter& output)
      : bilevel_(format.sample_bits == 1),
        samples_(format.bits / format.sample_bits),
        corrections_(corrections),
        output_(output),
        runs_{{samples_, {}}} {}

  void write_row(ByteView row) override {
    if (corrections_.differs()) read_runs();
    std::size_t i = 0;
    for (const SpacedRun& run : runs_) {
      for (const std::size_t end = i + run.count; i < end; ++i) {
        output_.put_bytes(run.spacing);
        write_number(bilevel_ ? row[i / 8] >> (7 - i % 8) & 1 : row[2 * i] << 8 | row[2 * i + 1]);
      }
    }
  }

 private:
  void read_runs() {
    runs_.clear();
    for (std::size_t left = samples_; left > 0; left -= runs_.back().count) {
      runs_.push_back({static_cast<std::size_t>(corrections_.get(1, left)), {}});
      while (const auto value = corrections_.get(0, 256)) runs_.back().spacing.push_back(value - 1);
    }
  }

  void write_number(int sample) {
    std::array<char, 5> digits;
    const char* const end = std::to_chars(digits.begin(), digits.end(), sample).ptr;
    for (const char* digit = digits.data(); digit < end; ++digit) output_.put(*digit, 8);
  }

  bool bilevel_;
  std::size_t samples_;
  CorrectionReader corrections_;
  BitWriter& output_;
  std::vector<SpacedRun> runs_;
};

}  // namespace

const StripCodec kDecimal = {
    .id = Compression::decimal,
    .decoder = make_as<StripDecoder, DecimalDecoder>,
    .encoder = make_as<StripEncoder, DecimalEncoder>,
    .bytes_per_byte = 2,
    .suits = [](const SampleLayout& samples) { return samples.bits == 1 || samples.bits == 16; }};

}  // namespace qcodec
