#include "imageio/streams/grid.h"

#include <algorithm>

#include "codec/compiler.h"
#include "container/blank_page.h"
#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

enum class Difference { take, undo };

// Each channel keeps its previous sample in a register, not in the row just written.
template <Difference kDirection, typename Sample>
void difference_samples(ByteSpan row, const SampleLayout& layout) {
  const auto in_order = [&](Sample sample) -> Sample {
    return layout.little_endian ? sample : byte_swap(sample);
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

void trim_zeros(Bytes& padding) {
  while (!padding.empty() && padding.back() == 0) padding.pop_back();
  padding.shrink_to_fit();
}

// White, and opaque.
void blank_out(Page& page, const SampleLayout& samples, RowPlace place) {
  for (std::size_t plane = 0; plane < page.planes.size(); ++plane) {
    const int colour = static_cast<int>(plane) - samples.first_colour;
    const bool is_extra = plane == page.info.channels.colours();
    if (is_extra ? !samples.alpha : colour < 0 || colour >= samples.colours) continue;
    const int value = white_sample(page.info, plane);
    const RasterSpan pels = page.planes[plane].span();
    for (int i = 0; i < place.count && value != 0; ++i)
      pels.set_sample(place.x + i, place.y, value);
  }
}

}  // namespace

struct StripGrid::Cell {
  RowPlace row(int index) const { return {x, y + index * y_step, index < rows ? columns : 0}; }

  SampleLayout samples;
  bool repeats;  // A colour after the first. While the page is gray, it repeats that.
  int x;
  int y;
  int y_step;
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
    samples.first_colour = samples.alpha ? 0 : static_cast<int>(channel);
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
          .y = layout_.bottom_up ? page_.height - 1 - y : y,
          .y_step = layout_.bottom_up ? -1 : 1,
          .columns = std::min(width_, page_.width - x),
          .rows = rows,
          .padded_rows = layout_.tile_width > 0 ? layout_.rows : rows};
}

std::size_t StripGrid::row_bytes() const {
  const std::size_t bytes = samples_of(0).row_bytes(width_);
  return layout_.word_aligned ? divide_up<std::size_t>(bytes, 4) * 4 : bytes;
}

RowFormat StripGrid::row_format() const {
  return {.compression = layout_.compression,
          .bits = samples_of(0).row_bits(width_),
          .sample_bits = layout_.samples.bits,
          .aligned_eol = layout_.aligned_eol,
          .rows = layout_.tile_width > 0 ? layout_.rows : std::min(layout_.rows, page_.height),
          .fax = layout_.fax};
}

int StripGrid::rows_of(std::uint64_t index) const { return cell(index).rows; }

std::uint64_t StripGrid::raw_size(std::uint64_t index) const {
  return row_bytes() * cell(index).padded_rows;
}

std::uint64_t StripGrid::raw_size() const {
  const std::uint64_t rows = layout_.tile_width > 0 ? down_ * layout_.rows : page_.height;
  std::uint64_t size = 0;
  return multiply_overflows<std::uint64_t>(across_ * channels_ * row_bytes(), rows, size)
             ? UINT64_MAX
             : size;
}

ReadStrip StripGrid::read(const ByteSource& file, Extent extent, std::uint64_t index, Page& page,
                          bool rows_only) const {
  const Cell at = cell(index);
  const auto repeats = [&] { return at.repeats && !page.is_colour(); };
  RowFormat format = row_format();
  format.rows_only = rows_only;
  PieceReader input(file, extent, layout_.reversed);
  Bytes row(row_bytes());
  Bytes red(repeats() ? at.samples.row_bytes(at.columns) : 0);
  ReadStrip strip;
  int done = 0;
  try {
    const auto decoder = codec_of(layout_.compression).decoder(format, input);
    for (; done < at.padded_rows; ++done) {
      decoder->read_row(row);
      if (layout_.differenced) difference<Difference::undo>(row, at.samples);
      const RowPlace place = at.row(done);
      cut_padding(row, at.samples.row_bits(place.count), strip.padding);
      if (place.count == 0) continue;
      if (repeats()) {
        pack_row(page, at.samples, place, red.data());
        if (std::equal(red.begin(), red.end(), row.begin())) continue;
        make_rgb(page);
      }
      unpack_row(row.data(), at.samples, place, page);
    }
    strip.trace = decoder->finish();
  } catch (const Uncodable& error) {
    if (error.kind() != ErrorKind::damaged) throw;
    strip.fault = error.cause();
    strip.trace.size = extent.size;
    strip.trace.bad_rows = std::max(0, at.rows - done);
    for (; done < at.rows && !repeats(); ++done) blank_out(page, at.samples, at.row(done));
  }
  trim_zeros(strip.padding);
  return strip;
}

// What shows beyond a tile's edges is, latest on top: the last two tiles of the row above, and the
// one to the left.
void StripGrid::toggle_stale(const Page& page, std::uint64_t index, Bytes& padding) const {
  const Cell at = cell(index);
  if (at.columns == width_ && at.rows == at.padded_rows) return;
  const std::uint64_t row_start = index - index % across_;
  const bool has_row_above = index / across_ % down_ > 0;
  std::vector<Cell> earlier;
  if (has_row_above && across_ > 1) earlier.push_back(cell(row_start - 2));
  if (has_row_above) earlier.push_back(cell(row_start - 1));
  if (index > row_start) earlier.push_back(cell(index - 1));

  Bytes stale;
  Bytes row(row_bytes());
  for (int i = 0; i < at.padded_rows; ++i) {
    std::ranges::fill(row, 0);
    for (const Cell& tile : earlier) {
      if (i < tile.rows) pack_row(page, at.samples, tile.row(i), row.data());
    }
    cut_padding(row, at.samples.row_bits(at.row(i).count), stale);
  }
  padding.resize(std::max(padding.size(), stale.size()));
  for (std::size_t i = 0; i < stale.size(); ++i) padding[i] ^= stale[i];
  trim_zeros(padding);
}

void StripGrid::write(const Page& page, std::uint64_t index, const Strip& strip, ByteSink& sink,
                      Effort effort) const {
  const Cell at = cell(index);
  RowFormat format = row_format();
  format.effort = effort;
  BitWriter output(sink, layout_.reversed);
  const auto encoder = codec_of(layout_.compression).encoder(format, strip.corrections, output);
  Bytes row(row_bytes());
  Bytes own_padding = strip.padding;
  if (layout_.stale_padding) toggle_stale(page, index, own_padding);
  ByteView padding = own_padding;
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
