#pragma once

// Bilevel rows as lists of colour changes, the form that fax codes and the `edges` model share.
//
// A change at x says that pel x differs from the one to its left; left of the row all is 0. So a
// row's changes rise strictly from 0 or more to less than the width, and those with even indices
// start runs of ones. The rows lie in one array, each followed by sentinels that equal the width.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "models/cpu/vector_target.h"
#include "models/raster/raster.h"

namespace qcodec {

using Change = std::int32_t;

// Enough for a walk to look at two changes of either colour without testing for the row's end.
inline constexpr int kChangeSentinels = 3;

// Rows of changes in someone else's memory.
class ChangeView : public RasterShape {
 public:
  // `starts` has an offset into `data` for each row, and one for the end of the last.
  ChangeView(const RasterShape& shape, const Change* data, const std::size_t* starts)
      : RasterShape(shape), data_(data), starts_(starts) {}

  const RasterShape& shape() const { return *this; }

  // Without the sentinels, which may be read beyond its end.
  std::span<const Change> row(int y) const {
    return {data_ + starts_[y], data_ + starts_[y + 1] - kChangeSentinels};
  }

  ChangeView rows(int first, int count) const { return {{width, count}, data_, starts_ + first}; }

  // Every row, with its sentinels.
  std::span<const Change> data() const { return {data_ + starts_[0], data_ + starts_[height]}; }

 private:
  const Change* data_;
  const std::size_t* starts_;
};

// Owns rows of changes, and grows a row at a time.
class ChangeRows {
 public:
  explicit ChangeRows(int width) : width_(width) {}

  int width() const { return width_; }
  int height() const { return static_cast<int>(starts_.size()) - 1; }

  // Valid until the rows next grow.
  ChangeView view() const { return {{width_, height()}, data_.get(), starts_.data()}; }

  // Returns room for a new row of up to `most` changes. Nothing is added until `end_row`.
  Change* begin_row(std::size_t most) {
    const std::size_t needed = starts_.back() + most + kChangeSentinels;
    if (needed > capacity_) reserve(needed + needed / 2);
    return data_.get() + starts_.back();
  }

  // `end` is one past the row's last change.
  void end_row(Change* end) {
    for (int i = 0; i < kChangeSentinels; ++i) *end++ = width_;
    starts_.push_back(end - data_.get());
  }

  // Adds rows of the same width, with 0 and 1 exchanged if `inverted`.
  void append(ChangeView rows, bool inverted = false, VectorTarget target = best_vector_target());
  void append(RasterView rows, bool inverted = false, VectorTarget target = best_vector_target());

  // Drops the rows from `height` on, and keeps their memory.
  void truncate(int height) { starts_.resize(height + 1); }

  // Makes room for `entries` changes and sentinels in all.
  void reserve(std::size_t entries);

  // Makes room for `height` rows of text that some model or fax code holds in so many bytes.
  void reserve_for_code(std::size_t bytes, int height) {
    constexpr std::size_t kChangesPerByte = 5;
    reserve(std::min(kChangesPerByte * bytes, RasterShape{width_, height}.pels()) +
            std::size_t{kChangeSentinels} * height + width_);
    starts_.reserve(height + 1);
  }

 private:
  struct Free {
    void operator()(Change* data) const { std::free(data); }
  };

  int width_;
  std::size_t capacity_ = 0;
  std::unique_ptr<Change, Free> data_;
  std::vector<std::size_t> starts_ = {0};  // Of each row, and of the free space.
};

// What the changes of a checkerboard take.
inline std::uint64_t most_change_bytes(const RasterShape& shape) {
  return (sizeof(Change) * (shape.width + kChangeSentinels) + sizeof(std::size_t)) * shape.height;
}

// Writes every byte of `raster`, which has the shape of `rows`.
void paint(ChangeView rows, RasterSpan raster, bool inverted = false,
           VectorTarget target = best_vector_target());

// These give the same answers as their namesakes in operations.h do for the painted rows.
bool is_uniform(ChangeView rows);
bool is_mostly_set(ChangeView rows);

inline bool first_pel(ChangeView rows) { return rows.data()[0] == 0; }

}  // namespace qcodec
