// docs/format/deflate.md: row filters.
#pragma once

#include "tools/reference/bits.h"
#include "tools/reference/deflate/corrections.h"

namespace reference {

class RowFilters {
 public:
  RowFilters(View choices, Int pel_size) : in_(choices), pel_size_(pel_size) {}

  // The filtered rows, each after its filter's number.
  Bytes filter_pass(const Rows& rows);

  void finish() const { in_.finish(); }

 private:
  Bytes filtered(Int filter, View row, View above) const;
  Int choose(View row, View above);

  deflate::Corrections in_;
  Int pel_size_;
  bool is_first_ = true;
  bool steady_ = true;
  Int last_ = 0;
  deflate::Counter changes_;
  deflate::Counter is_filter_[10][5][4];
};

}  // namespace reference
