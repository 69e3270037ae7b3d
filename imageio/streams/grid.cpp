#include "imageio/streams/grid.h"

#include <algorithm>

#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

enum class Difference { take, undo };

// Each channel keeps its previous sample in a register, not in the row just written.
template <Difference kDirection, typename Sample>
void difference_samples(ByteSpan row, const SampleLayout& layout) {
  const auto in_order = [&](Sample sample) -> Sample {
    return sizeof sample == 1 || layout.little_endian ? sample : __builtin_bswap16(sample);
  };
  const std::size_t stride = layout.samples() * sizeof(Sample);
  for (std::size_t channel = 0; channel < stride; channel += sizeof(Sample)) {
    Sample left = 0;
    for (std::size_t i = channel; i < row.size(); i += stride) {
      const Sample before = in_order(load_little_endian<Sample>(&row[i]));
      const Sample after = kDirection == Difference::take ? before - left : before + left;
      left = kDirection == Difference::take ? before : after;
      store_little_endian(&row[i], in_order(after));
    }
  }
}

template <Difference kDirection>
void difference(ByteSpan row, const SampleLayout& layout) {
  if (layout.bits == 8) difference_samples<kDirection, std::uint8_t>(row, layout);
  if (layout.bits == 16) difference_samples<kDirection, std::uint16_t>(row, layout);
}

// Moves what follows the first `bits` of a row to `padding`, leaving zeros.
void cut_padding(ByteSpan row, std::size_t bits, Bytes& padding) {
  for (std::uint8_t mask = 0xFF >> bits % 8; std::uint8_t & byte : row.subspan(bits / 8)) {
    padding.push_back(byte & mask);
    byte &= ~mask;
    mask = 0xFF;
  }
}

// The reverse. Returns the padding that is left for later rows.
ByteView paste_padding(ByteSpan row, std::size_t bits, ByteView padding) {
  const std::size_t count = std::min(row.size() - bits / 8, padding.size());
  for (std::size_t i = 0; i < count; ++i) row[bits / 8 + i] |= padding[i];
  return padding.subspan(count);
}

}  // namespace

struct StripGrid::Cell {
  RowPlace row(int index) const { return {x, y + index, index < rows ? columns : 0}; }

  SampleLayout samples;
  bool repeats;  // Green or blue, of a page whose red came earlier.
  int x;
  int y;
  int columns;  // Within the page, like `rows`.
  int rows;
  int padded_rows;
};

StripGrid::StripGrid(const StripLayout& layout, const RasterShape& page)
    : layout_(layout),
      page_(page),
      width_(layout.tile_width > 0 ? layout.tile_width : page.width),
      across_(divide_up(page.width, width_)),
      down_(divide_up(page.height, layout.rows)),
      channels_(layout.planar ? layout.samples.samples() : 1) {}

SampleLayout StripGrid::samples_of(std::uint64_t channel) const {
  SampleLayout samples = layout_.samples;
  if (layout_.planar) {
    samples.alpha = static_cast<int>(channel) == samples.colours;
    samples.colours = samples.alpha ? 0 : 1;
  }
  return samples;
}

StripGrid::Cell StripGrid::cell(std::uint64_t index) const {
  const std::uint64_t channel = index / across_ / down_;
  const SampleLayout samples = samples_of(channel);
  const int x = static_cast<int>(index % across_) * width_;
  const int y = static_cast<int>(index / across_ % down_) * layout_.rows;
  const int rows = std::min(layout_.rows, page_.height - y);
  return {.samples = samples,
          .repeats = channel > 0 && !samples.alpha,
          .x = x,
          .y = y,
          .columns = std::min(width_, page_.width - x),
          .rows = rows,
          .padded_rows = layout_.tile_width > 0 ? layout_.rows : rows};
}

RowFormat StripGrid::row_format() const {
  return {layout_.compression, samples_of(0).row_bits(width_), layout_.samples.bits,
          layout_.aligned_eol};
}

std::uint64_t StripGrid::raw_size(std::uint64_t index) const {
  return row_bytes() * cell(index).padded_rows;
}

std::uint64_t StripGrid::raw_size() const {
  const std::uint64_t rows = layout_.tile_width > 0 ? down_ * layout_.rows : page_.height;
  std::uint64_t size = 0;
  return __builtin_mul_overflow(across_ * channels_ * row_bytes(), rows, &size) ? UINT64_MAX : size;
}

Strip StripGrid::read(const ByteSource& file, Extent extent, std::uint64_t index,
                      Page& page) const {
  const Cell at = cell(index);
  PieceReader input(file, extent, layout_.reversed);
  const auto decoder = codec_of(layout_.compression).decoder(row_format(), input);
  Bytes row(row_bytes());
  Bytes red(at.repeats ? at.samples.row_bytes(at.columns) : 0);
  Bytes padding;
  for (int i = 0; i < at.padded_rows; ++i) {
    decoder->read_row(row);
    if (layout_.differenced) difference<Difference::undo>(row, at.samples);
    const RowPlace place = at.row(i);
    cut_padding(row, at.samples.row_bits(place.count), padding);
    if (place.count == 0) continue;
    if (at.repeats) {
      pack_row(page, at.samples, place, red.data());
      if (!std::equal(red.begin(), red.end(), row.begin())) throw_colour();
    } else {
      unpack_row(row.data(), at.samples, place, page);
    }
  }
  while (!padding.empty() && padding.back() == 0) padding.pop_back();
  padding.shrink_to_fit();
  StripTrace trace = decoder->finish();
  return {{extent.offset, trace.size}, std::move(trace.corrections), std::move(padding)};
}

void StripGrid::write(const Page& page, std::uint64_t index, const Strip& strip, ByteSink& sink,
                      Effort effort) const {
  const Cell at = cell(index);
  RowFormat format = row_format();
  format.effort = effort;
  BitWriter output(sink, layout_.reversed);
  const auto encoder = codec_of(layout_.compression).encoder(format, strip.corrections, output);
  Bytes row(row_bytes());
  ByteView padding = strip.padding;
  for (int i = 0; i < at.padded_rows; ++i) {
    const RowPlace place = at.row(i);
    if (place.count > 0) pack_row(page, at.samples, place, row.data());
    std::fill(row.begin() + at.samples.row_bytes(place.count), row.end(), 0);
    padding = paste_padding(row, at.samples.row_bits(place.count), padding);
    if (layout_.differenced) difference<Difference::take>(row, at.samples);
    encoder->write_row(row);
  }
  encoder->finish();
  output.finish();
}

}  // namespace qcodec
