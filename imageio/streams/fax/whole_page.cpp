#include "imageio/streams/fax/whole_page.h"

#include <algorithm>
#include <array>
#include "imageio/streams/fax/decoder.h"
#include "imageio/streams/fax/encoder.h"

namespace qcodec::fax {

bool suits_changes(const StripLayout& layout, const PageInfo& page, std::uint64_t code_size,
                   const Limits& limits) {
  constexpr std::array kFaxes = {Compression::ccitt_rle, Compression::g3_1d, Compression::g3_2d,
                                 Compression::g4};
  const bool is_fax =
      std::ranges::count(kFaxes, layout.compression) > 0 && layout.suits_compression();
  const bool has_plain_rows =
      page.shape.bilevel() && !page.is_signed && layout.tile_width == 0 && !layout.bottom_up;
  // With more code than this, a page is mostly halftone, whose model needs pels.
  const bool is_sparse = code_size <= page.shape.bytes() / 3;
  return is_fax && has_plain_rows && is_sparse &&
         most_change_bytes(page.shape) <= limits.max_page_bytes;
}

StripTrace read_strip(const StripGrid& grid, const ByteSource& file, Extent extent,
                      std::uint64_t index, ChangeRows& rows) {
  PieceReader input(file, extent, grid.layout().reversed);
  Decoder decoder(grid.row_format(), input);
  for (int left = grid.rows_of(index); left > 0; --left) decoder.read_row(rows);
  return decoder.finish();
}

void write_strip(const StripGrid& grid, std::span<const ChangeRows> bands, std::uint64_t index,
                 ByteView corrections, ByteSink& sink) {
  BitWriter output(sink, grid.layout().reversed);
  Encoder encoder(grid.row_format(), corrections, output);
  const BlankRow blank(bands[0].width());
  Row above = blank.row();
  const int band_height = bands[0].height();
  const int first = static_cast<int>(index) * grid.layout().rows;
  for (int y = first, end = first + grid.rows_of(index); y < end; ++y) {
    const Row row = bands[y / band_height].view().row(y % band_height);
    encoder.write_row(row, above);
    above = row;
  }
  encoder.finish();
  output.finish();
}

}  // namespace qcodec::fax
