#include "tools/reference/restoring/grid.h"

namespace reference {

Grid::Grid(const Recipe& recipe, const Page& page, const Images& images)
    : recipe_(recipe),
      page_(page),
      images_(images),
      w_(recipe.tile_width > 0 ? recipe.tile_width : page.shape.width),
      across_(ceil_div(page.shape.width, w_)),
      down_(ceil_div(page.shape.height, recipe.rows)),
      samples_(recipe.planar ? 1 : recipe.samples_of_a_pel()) {
  require(page.shape.largest < two_to(recipe.bits), "a page's samples do not fit its recipe");
}

// Step 1.
Int Grid::sample(Int x, Int y, Int which) const {
  const bool is_alpha = recipe_.alpha && which == recipe_.samples_of_a_pel() - 1;
  const Int plane = is_alpha ? 1 : 0;
  const Int row = recipe_.bottom_up ? page_.shape.height - 1 - y : y;
  const Int value = plane < std::ssize(images_) ? images_[plane].at(x, row) : page_.shape.largest;
  return page_.is_signed ? value ^ two_to(recipe_.bits - 1) : value;
}

// Step 2, but for the swapping.
BitWriter Grid::pack(Int strip, Int row) const {
  const Int left = strip % across_ * w_;
  const Int y = strip / across_ % down_ * recipe_.rows + row;
  const Int first_sample = strip / (across_ * down_);
  BitWriter packed;
  if (y >= page_.shape.height) return packed;
  for (Int x = left; x < min(left + w_, page_.shape.width); ++x) {
    for (Int i = 0; i < samples_; ++i) packed.put(sample(x, y, first_sample + i), recipe_.bits);
  }
  return packed;
}

Bytes Grid::swapped(Bytes row) const {
  if (recipe_.bits != 16 || !recipe_.little_endian) return row;
  for (std::size_t i = 0; i < row.size(); i += 2) std::swap(row[i], row[i + 1]);
  return row;
}

Int Grid::row_size() const {
  const Int bits = samples_of_a_row() * recipe_.bits;
  return recipe_.word_aligned ? 4 * ceil_div(bits, 32) : ceil_div(bits, 8);
}

// Only the bytes from floor(n / 8) on count.
Bytes Grid::stale_row(Int strip, Int row, Int n) const {
  Bytes stale(row_size());
  const auto take = [&](Int tile) {
    std::ranges::copy(swapped(pack(tile, row).bytes()), stale.begin());
  };
  const Int column = strip % across_;
  const bool has_tiles_above = strip / across_ % down_ > 0;
  if (has_tiles_above && across_ > 1) take(strip - column - 2);
  if (has_tiles_above) take(strip - column - 1);
  if (column > 0) take(strip - 1);
  if (n % 8 != 0) stale[n / 8] &= 255 >> (n % 8);
  return stale;
}

Rows Grid::rows(Int strip, View padding) const {
  const Int top = strip / across_ % down_ * recipe_.rows;
  const bool is_tile = recipe_.tile_width > 0;
  const Int height = is_tile ? recipe_.rows : min(recipe_.rows, page_.shape.height - top);
  limit_rows(height, row_size(), "a strip or tile");
  Rows rows(height);
  Fields pad(padding);
  for (Int y = 0; y < height; ++y) {
    const BitWriter packed = pack(strip, y);
    const Int n = packed.size();
    Bytes& row = rows[y];
    row = swapped(packed.bytes());
    row.resize(row_size());
    const Bytes stale = recipe_.stale_padding ? stale_row(strip, y, n) : Bytes(row_size());
    for (Int i = n / 8; i < row_size(); ++i) row[i] |= (pad.empty() ? 0 : pad.byte()) ^ stale[i];
    if (recipe_.differenced && (recipe_.bits == 8 || recipe_.bits == 16)) {
      row = swapped(differenced(swapped(row), samples_of_a_row(), recipe_.bits, samples_));
    }
  }
  return rows;
}

}  // namespace reference
