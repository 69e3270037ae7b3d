#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

#include "codec/bytes.h"

namespace qcodec {

// The largest sample decides how a row is laid out:
//   1          packed, leftmost pel in the top bit, unused bits of the last byte zero
//   2..255     a byte a sample
//   256..65535 a native std::uint16_t a sample
struct RasterShape {
  static constexpr int kMaxSide = 1 << 30;

  int width = 0;       // 1..kMaxSide
  int height = 0;      // 1..kMaxSide
  int max_sample = 1;  // 1..65535

  bool bilevel() const { return max_sample == 1; }
  bool wide() const { return max_sample > 0xFF; }
  int depth() const { return static_cast<int>(std::bit_width(static_cast<unsigned>(max_sample))); }
  std::size_t pels() const { return static_cast<std::size_t>(width) * height; }
  std::size_t bytes() const { return row_bytes() * height; }
  std::size_t row_bytes() const {
    const auto columns = static_cast<std::size_t>(width);
    if (bilevel()) return (columns + 7) / 8;
    return wide() ? 2 * columns : columns;
  }

  // The bits of a packed row's last byte that hold pels.
  std::uint8_t last_byte_mask() const { return static_cast<std::uint8_t>(0xFF << (-width & 7)); }

  bool operator==(const RasterShape&) const = default;
};

// Rows of samples that lie one after another in someone else's memory.
template <typename Byte>
class RasterRef : public RasterShape {
 public:
  RasterRef(const RasterShape& shape, Byte* data) : RasterShape(shape), data_(data) {}

  template <typename Other>
  RasterRef(const RasterRef<Other>& other) : RasterRef(other, other.data().data()) {}

  const RasterShape& shape() const { return *this; }
  std::span<Byte> data() const { return {data_, bytes()}; }

  // Sample is std::uint16_t for a wide raster.
  template <typename Sample = std::uint8_t>
  auto* row(int y) const {
    using Result = std::conditional_t<std::is_const_v<Byte>, const Sample, Sample>;
    return reinterpret_cast<Result*>(data_ + row_bytes() * y);
  }

  RasterRef rows(int first, int count) const { return {{width, count, max_sample}, row(first)}; }

  // For any layout, where speed does not matter.
  int sample(int x, int y) const {
    if (bilevel()) return row(y)[x / 8] >> (7 - x % 8) & 1;
    return wide() ? row<std::uint16_t>(y)[x] : row(y)[x];
  }

  void set_sample(int x, int y, int value) const {
    if (bilevel()) {
      Byte& byte = row(y)[x / 8];
      byte = static_cast<Byte>((byte & ~(0x80 >> x % 8)) | value << (7 - x % 8));
    } else if (wide()) {
      row<std::uint16_t>(y)[x] = static_cast<std::uint16_t>(value);
    } else {
      row(y)[x] = static_cast<Byte>(value);
    }
  }

 private:
  Byte* data_;
};

using RasterView = RasterRef<const std::uint8_t>;
using RasterSpan = RasterRef<std::uint8_t>;

// Owns its samples, which start as zeros.
class Raster {
 public:
  Raster() = default;

  // calloc leaves a large block untouched, so the threads that fill it share the page faults.
  explicit Raster(const RasterShape& shape)
      : shape_(shape), data_(static_cast<std::uint8_t*>(std::calloc(shape.bytes() + 1, 1))) {
    if (!data_) throw std::bad_alloc();
  }

  explicit Raster(RasterView source) : Raster(source.shape()) {
    std::ranges::copy(source.data(), data_.get());
  }

  Raster(const Raster& other) : Raster(other.view()) {}
  Raster(Raster&& other) noexcept
      : shape_(std::exchange(other.shape_, {})), data_(std::move(other.data_)) {}
  Raster& operator=(Raster other) noexcept {
    std::swap(shape_, other.shape_);
    std::swap(data_, other.data_);
    return *this;
  }

  const RasterShape& shape() const { return shape_; }
  RasterView view() const { return {shape_, data_.get()}; }
  RasterSpan span() { return {shape_, data_.get()}; }

  bool operator==(const Raster& other) const {
    return shape_ == other.shape_ && std::ranges::equal(view().data(), other.view().data());
  }

 private:
  struct Free {
    void operator()(std::uint8_t* data) const { std::free(data); }
  };

  RasterShape shape_;
  std::unique_ptr<std::uint8_t, Free> data_;
};

}  // namespace qcodec
