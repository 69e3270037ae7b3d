#include "tools/reference/restoring/strips.h"

#include "tools/reference/deflate/deflate.h"
#include "tools/reference/restoring/compressions.h"
#include "tools/reference/restoring/grid.h"

namespace reference {
namespace {

// docs/format/deflate.md: strips.
Bytes write_exact_deflate(const Rows& rows, View corrections) {
  Fields fields(corrections);
  Bytes data = joined(rows);
  append(data, fields.string());
  return write_zlib_stream(data, fields.left());
}

Bytes compress(const Recipe& recipe, const Rows& rows, Int samples, View corrections) {
  switch (recipe.compression) {
    case Compression::none:
      return joined(rows);
    case Compression::packbits:
      return write_packbits(rows, corrections);
    case Compression::lzw:
      return write_lzw(joined(rows), corrections, LzwWidths::early);
    case Compression::deflate:
      fail("damaged: a strip of inexact Deflate has a size");
    case Compression::decimal:
      return write_decimal(rows, samples, recipe.bits, corrections);
    case Compression::exact_deflate:
      return write_exact_deflate(rows, corrections);
    case Compression::jbig2:
      return write_jbig2(rows, samples, corrections);
    default:  // The four of fax.
      return write_fax(rows, samples, corrections, recipe.compression, recipe.aligned_eol);
  }
}

std::uint8_t mirrored(std::uint8_t byte) {
  int mirror = 0;
  for (int i = 0; i < 8; ++i) mirror = 2 * mirror + ((byte >> i) & 1);
  return mirror;
}

}  // namespace

std::vector<Extent> follow_strip_recipe(View recipe_bytes, const Page& page, const Images& images) {
  Fields fields(recipe_bytes);
  const Recipe recipe = read_recipe(fields);
  const Grid grid(recipe, page, images);
  require(fields.number() == grid.count(), "a recipe's count of strips is not its grid's");
  const bool has_exact_size =
      recipe.compression == Compression::none || recipe.compression == Compression::decimal;

  std::vector<Extent> extents;
  std::uint64_t end = 0;
  Int total = 0;
  for (Int strip = 0; strip < grid.count(); ++strip) {
    const std::uint64_t offset = end + fields.any_number();
    const Int size = fields.number(0, kSizeLimit - total, "the size of a strip");
    const View corrections = fields.string();
    const View padding = fields.string();
    Bytes code;
    if (size > 0) {
      code = compress(recipe, grid.rows(strip, padding), grid.samples_of_a_row(), corrections);
      require(!has_exact_size || std::ssize(code) == size, "a strip has the wrong size");
    }
    keep_first(code, size);
    if (recipe.reversed) std::ranges::transform(code, code.begin(), mirrored);
    extents.push_back({offset, std::move(code)});
    end = offset + size;
    total += size;
  }
  fields.finish();
  return extents;
}

}  // namespace reference
