#include "models/row_window.h"

#include <algorithm>
#include <memory>

namespace qcodec {

RowWindow::RowWindow(const RasterShape& shape, const PelTemplate& pels, VectorTarget target)
    : width_(shape.width), template_(pels), line_(target) {
  int reach = 0;
  for (const auto& pel : pels) reach = std::max(reach, pel ? pel->up : 0);
  rows_.resize(std::min(reach + 1, shape.height));

  // The block between two rows is the right margin of one and the left margin of the next.
  const std::size_t stride = (divide_up<std::size_t>(width_, kPelBlock) + 1) * kPelBlock;
  storage_.resize(rows_.size() * stride + 2 * kPelBlock);
  void* aligned = storage_.data();
  std::size_t space = storage_.size();
  std::align(kPelBlock, 1, aligned, space);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    rows_[i].pels = static_cast<std::uint8_t*>(aligned) + kPelBlock + i * stride;
  }
  use_bits(~0U);
}

void RowWindow::use_bits(unsigned mask) {
  left_mask_ = above_mask_ = 0;
  for (int bit = 0; bit < kContextBits; ++bit) {
    const std::optional<PelOffset>& pel = template_[bit];
    if (!pel || pel->up >= static_cast<int>(rows_.size())) continue;
    (pel->up == 0 ? left_mask_ : above_mask_) |= mask & 1U << bit;
  }
}

// In whole blocks.
RowWindow::Extent RowWindow::find_ink(const std::uint8_t* packed) const {
  const int bytes = divide_up(width_, 8);
  const auto blank = [&](int block) {
    const std::uint8_t* const first = packed + 8 * block;
    if (8 * block + 8 <= bytes) return load_little_endian<std::uint64_t>(first) == 0;
    return std::all_of(first, packed + bytes, [](std::uint8_t byte) { return byte == 0; });
  };
  int begin = 0;
  int end = divide_up(width_, kPelBlock);
  while (end > 0 && blank(end - 1)) --end;
  if (end == 0) return {};
  while (blank(begin)) ++begin;
  return {begin * kPelBlock, std::min(end * kPelBlock, width_)};
}

void RowWindow::start_row(const std::uint8_t* packed) {
  const Row oldest = rows_.back();
  std::shift_right(rows_.begin(), rows_.end(), 1);
  const auto [stale_begin, stale_end] = oldest.ink;
  if (stale_begin < stale_end) std::fill(oldest.pels + stale_begin, oldest.pels + stale_end, 0);

  current() = {oldest.pels, packed != nullptr ? find_ink(packed) : Extent{}};
  const auto [begin, end] = current().ink;
  if (begin < end) line_.unpack(packed + begin / 8, end - begin, current().pels + begin);
}

void RowWindow::prepare_line(int x, int length, bool encoding) {
  Extent ink = current().ink;
  Taps taps{};
  for (unsigned bits = above_mask_; bits != 0; bits &= bits - 1) {
    const int bit = std::countr_zero(bits);
    const auto [right, up] = *template_[bit];
    const Row& row = rows_[up];
    taps[bit] = row.pels + x + right;
    ink = {std::min(ink.begin, row.ink.begin - right), std::max(ink.end, row.ink.end - right)};
  }
  line_.prepare(taps, encoding ? current().pels + x : nullptr, std::max(ink.begin - x, 0),
                std::min(ink.end - x, length), length);
}

}  // namespace qcodec
