#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "codec/bytes.h"

namespace qcodec {

// Where a raster's bits went, summed over square cells.
class CostMap {
 public:
  CostMap(int width, int height, int cell_size)
      : cell_size_(cell_size),
        columns_(divide_up(width, cell_size)),
        rows_(divide_up(height, cell_size)),
        bits_(static_cast<std::size_t>(columns_) * rows_) {}

  // Rows given to `add` count from this one: a model sees only its own stripe.
  void set_first_row(int y) {
    first_row_ = y;
    selected_.clear();
  }

  // The model sees only these rows of that stripe.
  void select_rows(std::vector<int> rows) { selected_ = std::move(rows); }

  void add(int x, int y, double bits) {
    if (!selected_.empty()) y = selected_[y];
    bits_[index(x / cell_size_, (first_row_ + y) / cell_size_)] += bits;
  }

  int cell_size() const { return cell_size_; }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  double bits(int column, int row) const { return bits_[index(column, row)]; }

 private:
  std::size_t index(int column, int row) const {
    return static_cast<std::size_t>(row) * columns_ + column;
  }

  int cell_size_;
  int columns_;
  int rows_;
  int first_row_ = 0;
  std::vector<int> selected_;
  std::vector<double> bits_;
};

}  // namespace qcodec
