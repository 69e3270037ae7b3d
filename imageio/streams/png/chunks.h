#pragma once

// The structure of a PNG file.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "container/byte_stream.h"
#include "container/page.h"
#include "imageio/base/extent.h"
#include "imageio/base/page_source.h"
#include "imageio/base/samples.h"

namespace qcodec::png {

inline constexpr std::array<std::uint8_t, 8> kSignature = {0x89, 'P',  'N',  'G',
                                                           '\r', '\n', 0x1A, '\n'};

inline constexpr std::uint64_t kChunkHead = 8;  // Length and type, before a chunk's data.
inline constexpr std::uint64_t kFraming = kChunkHead + 4;  // And the CRC after it.

// The signature and IHDR.
inline constexpr Extent kStart = {0, 33};

struct Header {
  // The bits of the colour type.
  static constexpr int kIndexed = 1;
  static constexpr int kColour = 2;
  static constexpr int kAlpha = 4;

  bool indexed() const { return (colour_type & kIndexed) != 0; }
  SampleLayout samples() const;
  std::uint64_t raw_size() const { return samples().row_bytes(width) * height; }
  std::uint64_t data_size() const;  // Of all filtered rows.

  // Calls `visit(RowPlace, first of its pass)` for each row, in the order of the image data.
  template <typename Visit>
  void for_each_row(Visit visit) const;

  int width = 0;
  int height = 0;
  int depth = 0;
  int colour_type = 0;
  bool interlaced = false;
};

// From the start of a file.
Header read_header(const ByteSource& file);

struct Structure {
  Header header;
  PageInfo info;
  Extent palette;  // The PLTE chunk of an indexed image.
  Extent data;     // The IDAT chunks.
  Notices flaws;   // That do no harm to the pels.
};

// Throws unless the chunks that give the pels are whole and in order.
Structure read_structure(const ByteSource& file);

// The data of the first sound chunk of this type before the image data and `end`, if there is one.
std::optional<Bytes> find_chunk(const ByteSource& file, std::string_view type, std::uint64_t end);

std::uint32_t number_at(ByteView bytes, std::size_t offset);
void put_number(Bytes& bytes, std::uint32_t value);
void write_chunk(std::string_view type, ByteView data, ByteSink& sink);

template <typename Visit>
void Header::for_each_row(Visit visit) const {
  const auto run_pass = [&](int x, int first_y, int x_step, int y_step) {
    for (int y = first_y; y < height && x < width; y += y_step) {
      visit(RowPlace{x, y, divide_up(width - x, x_step), x_step}, y == first_y);
    }
  };
  if (!interlaced) {
    run_pass(0, 0, 1, 1);
    return;
  }
  // Adam7: a coarse grid, then by turns the pels between its columns and between its rows.
  run_pass(0, 0, 8, 8);
  for (int step = 8; step > 1; step /= 2) {
    run_pass(step / 2, 0, step, step);
    run_pass(0, step / 2, step / 2, step);
  }
}

}  // namespace qcodec::png
