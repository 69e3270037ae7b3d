#include "tools/reference/restoring/png.h"

#include "tools/reference/checksums.h"
#include "tools/reference/deflate/deflate.h"
#include "tools/reference/deflate/row_filters.h"
#include "tools/reference/restoring/recipe.h"

namespace reference {
namespace png {
namespace {

struct Pass {
  Int left;
  Int top;
  Int across;
  Int down;
};

struct Ihdr {
  Int bit_depth;
  Int colours;
  bool has_alpha;
  std::vector<Pass> passes;
};

Ihdr read_ihdr(View rest, const Shape& shape) {
  Fields fields(rest);
  fields.bytes(16);  // The signature, and the chunk's length and type.
  require(fields.high_first(4) == shape.width && fields.high_first(4) == shape.height,
          "a PNG's page does not have the size in IHDR");
  const Int bit_depth = fields.byte();
  require(bit_depth <= 16 && shape.largest < two_to(bit_depth), "a PNG's samples do not fit IHDR");
  const int colour_type = fields.byte();
  fields.bytes(2);  // The methods of compression and of filtering.
  Ihdr ihdr = {bit_depth, colour_type % 4 == 2 ? 3 : 1, colour_type >= 4, {{0, 0, 1, 1}}};
  if (fields.byte() == 1) {  // Interlaced by Adam7.
    ihdr.passes = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                   {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
  }
  return ihdr;
}

Rows pack_pass(const Ihdr& ihdr, const Pass& pass, const Images& images, Fields& padding) {
  const auto [width, height, largest] = images[0].shape();
  Rows rows;
  for (Int y = pass.top; y < height && pass.left < width; y += pass.down) {
    BitWriter row;
    for (Int x = pass.left; x < width; x += pass.across) {
      for (Int i = 0; i < ihdr.colours; ++i) row.put(images[0].at(x, y), ihdr.bit_depth);
      if (ihdr.has_alpha) row.put(images.size() > 1 ? images[1].at(x, y) : largest, ihdr.bit_depth);
    }
    if (row.size() % 8 != 0 && !padding.empty()) row.put(padding.byte(), 8 - row.size() % 8);
    rows.push_back(row.bytes());
  }
  return rows;
}

Bytes filtered_rows(const Ihdr& ihdr, const Images& images, View choices, View padding) {
  const Int pel_bits = (ihdr.colours + ihdr.has_alpha) * ihdr.bit_depth;
  const Shape& shape = images[0].shape();
  limit_rows(shape.height, ceil_div(shape.width * pel_bits, 8), "a PNG's image data");
  RowFilters filters(choices, ceil_div(pel_bits, 8));
  Fields pad(padding);
  Bytes data;
  for (const Pass& pass : ihdr.passes) {
    append(data, filters.filter_pass(pack_pass(ihdr, pass, images, pad)));
  }
  filters.finish();
  return data;
}

void append_idat(Bytes& file, View data) {
  Bytes chunk = {'I', 'D', 'A', 'T'};
  append(chunk, data);
  append_high_first(file, data.size(), 4);
  append(file, chunk);
  append_high_first(file, crc32(chunk), 4);
}

}  // namespace
}  // namespace png

Bytes restore_png(const Page& page, const Images& images, View rest) {
  Fields recipe(page.recipe);
  const Int kind = recipe.number();
  if (kind != kPngRecipe) fail_unknown("kind of recipe for this source,", kind);
  const Int offset = recipe.number(33, std::ssize(rest), "the offset of a PNG's image data");
  std::vector<std::pair<Int, Int>> runs;
  for (Int left = recipe.number(); left > 0; --left) {
    const Int size = recipe.number(0, two_to(32) - 1, "the size of a chunk");
    runs.emplace_back(size, recipe.number(1, kSizeLimit, "a count of chunks"));
  }
  const View choices = recipe.string();
  const View padding = recipe.string();
  Bytes data = png::filtered_rows(png::read_ihdr(rest, page.shape), images, choices, padding);
  append(data, recipe.string());
  Bytes stream = write_zlib_stream(data, recipe.string());
  append(stream, recipe.string());
  recipe.finish();

  Bytes file(rest.begin(), rest.begin() + offset);
  Fields left(stream);
  for (const auto& [size, count] : runs) {
    limit_size(std::ssize(file) + 12 * count, "the source");
    for (Int i = 0; i < count; ++i) png::append_idat(file, left.bytes(size));
  }
  require(left.empty(), "a PNG's chunks are shorter than its image data");
  append(file, rest.subspan(offset));
  return file;
}

}  // namespace reference
