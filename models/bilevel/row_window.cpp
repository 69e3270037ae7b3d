#include "models/bilevel/row_window.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

namespace qcodec {

RowWindow::RowWindow(const RasterShape& shape, const PelTemplate& pels, VectorTarget target)
    : width_(shape.width), template_(pels), line_(target) {
  int reach = 0;
  for (const auto& pel : pels) reach = std::max(reach, pel ? pel->up : 0);
  rows_.resize(std::min(reach + 1, shape.height));

  // The block between two rows is the right margin of one and the left margin of the next.
  const std::size_t stride = (divide_up<std::size_t>(width_, kPelBlock) + 1) * kPelBlock;
  pels_.resize(rows_.size() * stride + 2 * kPelBlock);
  void* aligned = pels_.data();
  std::size_t space = pels_.size();
  std::align(kPelBlock, 1, aligned, space);
  const std::size_t lines = divide_up(width_, kMaxLinePels);
  ink_.resize(rows_.size() * lines);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    rows_[i] = {static_cast<std::uint8_t*>(aligned) + kPelBlock + i * stride, &ink_[i * lines]};
  }
  use_bits(~0U);
}

void RowWindow::use_bits(unsigned mask) {
  left_mask_ = above_mask_ = 0;
  for (int bit = 0; bit < kContextBits; ++bit) {
    const std::optional<PelOffset>& pel = template_[bit];
    if (pel) (pel->up == 0 ? left_mask_ : above_mask_) |= mask & 1U << bit;
  }
}

void RowWindow::gate_by_nearest_row() {
  for (int bit = 0; bit < kContextBits; ++bit) {
    if (template_[bit] && template_[bit]->up == 1) gate_ |= 1U << bit;
  }
}

void RowWindow::start_row(const std::uint8_t* packed) {
  const Row row = rows_.back();
  std::shift_right(rows_.begin(), rows_.end(), 1);
  rows_[0] = row;
  for_each_line(width_, [&](int x, int length) {
    BlockSet& ink = row.ink[x / kMaxLinePels];
    if (packed != nullptr) {
      ink = line_.unpack(packed + x / 8, length, row.pels + x);
    } else if (std::exchange(ink, 0) != 0) {
      std::fill_n(row.pels + x, length, 0);
    }
  });
}

void RowWindow::prepare_line(int x, int length, bool encoding) {
  const int rows = static_cast<int>(rows_.size());
  BlockSet ink = 0;
  for (int up = 0; up < (gate_ != 0 ? std::min(rows, 2) : rows); ++up) {
    ink |= rows_[up].ink[x / kMaxLinePels];
  }

  // A template reaches less than a block to either side, which may be into another line.
  const BlockSet borders = BlockSet{x > 0} | BlockSet{x + length < width_} << 63;
  const BlockSet live = ink | ink << 1 | ink >> 1 | borders;

  Taps taps{.gate = gate_, .gated = gate_ != 0 ? above_mask_ : 0};
  const unsigned gathered = live == 0 ? 0 : above_mask_ | (encoding ? left_mask_ : 0);
  for (unsigned bits = gathered; bits != 0; bits &= bits - 1) {
    const int bit = std::countr_zero(bits);
    const auto [right, up] = *template_[bit];
    if (up < rows) taps.pels[bit] = rows_[up].pels + x + right;
  }
  line_.prepare(taps, encoding ? rows_[0].pels + x : nullptr, live, length);
}

}  // namespace qcodec
