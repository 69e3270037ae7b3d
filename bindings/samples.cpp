#include "bindings/samples.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <string>
#include <type_traits>

#include "bindings/handles.h"
#include "models/raster/interleave.h"

namespace qcodec::c_api {

namespace {

struct TypeFacts {
  const char* name;
  int bits;
  std::uint32_t least_max_sample;  // Below this, the samples would return in a narrower type.
  std::uint32_t most_max_sample;
};

const TypeFacts& facts(qcodec_sample_type type) {
  static constexpr std::array<TypeFacts, 5> kFacts = {{{"packed bits", 1, 1, 1},
                                                       {"uint8", 8, 1, 0xFF},
                                                       {"uint16", 16, 0x100, 0xFFFF},
                                                       {"int8", 8, 1, 0x7F},
                                                       {"int16", 16, 0xFF, 0x7FFF}}};
  if (type < QCODEC_BITS || type > QCODEC_INT16) {
    refuse("there is no sample type " + std::to_string(type));
  }
  return kFacts[type - QCODEC_BITS];
}

// Returns the stride.
std::size_t check_layout(const PageInfo& page, std::size_t planes, const void* buffer,
                         BufferLayout layout) {
  const RasterShape& shape = page.shape;
  const TypeFacts& type = facts(layout.type);
  if (layout.type != type_of(page) && !(shape.bilevel() && layout.type == QCODEC_UINT8)) {
    refuse(std::string("the samples are ") + facts(type_of(page)).name + ", not " + type.name);
  }
  if (planes > 1 && layout.type == QCODEC_BITS) refuse("bits that share a pel must be uint8");
  if (planes * shape.width > RasterShape::kMaxSide) refuse("a row has over 2^30 samples");
  if (buffer == nullptr) refuse("the buffer is NULL");
  const auto row = divide_up<std::size_t>(planes * shape.width * type.bits, 8);
  const std::size_t stride = layout.stride == 0 ? row : layout.stride;
  if (stride < row) {
    refuse("a stride of " + std::to_string(stride) + " is less than a row's " +
           std::to_string(row) + " bytes");
  }
  if (layout.size < row || (layout.size - row) / stride < shape.height - 1U) {
    refuse("a buffer of " + std::to_string(layout.size) + " bytes is too small for " +
           std::to_string(shape.height) + " rows with a stride of " + std::to_string(stride));
  }
  return stride;
}

// What a raster adds to each sample.
int bias_of(const PageInfo& page) { return page.is_signed ? 1 << (page.shape.depth() - 1) : 0; }

[[noreturn]] void refuse_sample(const PageInfo& page, int value, std::ptrdiff_t x, int y) {
  refuse("the sample " + std::to_string(value) + " at column " +
         std::to_string(x / static_cast<std::ptrdiff_t>(page.channels.size())) + ", row " +
         std::to_string(y) + " is outside " + std::to_string(-bias_of(page)) + " to " +
         std::to_string(page.shape.max_sample - bias_of(page)));
}

// The sum wraps, so one comparison finds signed samples that are too low as well as too high.
template <typename Sample>
void bias_and_check(const PageInfo& page, std::span<Sample> row, int y) {
  const int bias = bias_of(page);
  Sample largest = 0;
  for (Sample& sample : row)
    largest = std::max(largest, sample = static_cast<Sample>(sample + bias));
  if (largest <= page.shape.max_sample) return;
  const auto given = static_cast<Sample>(largest - bias);
  refuse_sample(page, page.is_signed ? int{static_cast<std::make_signed_t<Sample>>(given)} : given,
                std::ranges::find(row, largest) - row.begin(), y);
}

// The raster has one row, which is the page's row `y`.
void row_in(const PageInfo& page, qcodec_sample_type type, const std::uint8_t* source,
            RasterSpan raster, int y) {
  const auto width = static_cast<std::size_t>(raster.width);
  if (raster.bilevel() && type == QCODEC_UINT8) {
    for (int x = 0; x < raster.width; ++x) {
      if (source[x] > 1) refuse_sample(page, source[x], x, y);
      raster.set_sample(x, 0, source[x]);
    }
    return;
  }
  std::memcpy(raster.row(0), source, raster.row_bytes());
  if (raster.bilevel()) {
    raster.row(0)[raster.row_bytes() - 1] &= 0xFF << (-raster.width & 7);
  } else if (raster.wide()) {
    bias_and_check(page, std::span(raster.row<std::uint16_t>(0), width), y);
  } else {
    bias_and_check(page, std::span(raster.row(0), width), y);
  }
}

template <typename Sample>
void unbias(const Sample* row, int width, int bias, std::uint8_t* destination) {
  for (int x = 0; x < width; ++x) {
    store_little_endian(destination + sizeof(Sample) * x, static_cast<Sample>(row[x] - bias));
  }
}

void row_out(const PageInfo& page, qcodec_sample_type type, RasterView raster,
             std::uint8_t* destination) {
  if (type == QCODEC_BITS) {
    std::memcpy(destination, raster.row(0), raster.row_bytes());
  } else if (raster.bilevel()) {
    for (int x = 0; x < raster.width; ++x) destination[x] = raster.sample(x, 0);
  } else if (raster.wide()) {
    unbias(raster.row<std::uint16_t>(0), raster.width, bias_of(page), destination);
  } else {
    unbias(raster.row(0), raster.width, bias_of(page), destination);
  }
}

// Holds all of a row's samples, a byte or two each.
Raster mixed_row(const RasterShape& shape, std::size_t planes) {
  return Raster({static_cast<int>(planes) * shape.width, 1, shape.wide() ? 0xFFFF : 0xFF});
}

template <typename Sample>
void split_row(const Sample* mixed, std::span<Raster> planes, int y) {
  const RasterShape& shape = planes[0].shape();
  std::array<Sample*, kMaxPlanes> rows{};
  for (std::size_t i = 0; i < planes.size(); ++i) {
    const RasterSpan plane = planes[i].span();
    rows[i] = plane.row<Sample>(y);
    for (int x = 0; shape.bilevel() && x < shape.width; ++x)
      plane.set_sample(x, y, mixed[x * planes.size() + i]);
  }
  if (!shape.bilevel())
    split_pels<Sample>(mixed, shape.width, std::span(rows).first(planes.size()));
}

template <typename Sample>
void join_row(std::span<const Raster> planes, int y, Sample* mixed) {
  const RasterShape& shape = planes[0].shape();
  std::array<const Sample*, kMaxPlanes> rows{};
  for (std::size_t i = 0; i < planes.size(); ++i) {
    const RasterView plane = planes[i].view();
    rows[i] = plane.row<Sample>(y);
    for (int x = 0; shape.bilevel() && x < shape.width; ++x)
      mixed[x * planes.size() + i] = plane.sample(x, y);
  }
  if (!shape.bilevel()) join_pels<Sample>(std::span(rows).first(planes.size()), shape.width, mixed);
}

}  // namespace

qcodec_sample_type type_of(const PageInfo& page) {
  if (page.shape.bilevel()) return QCODEC_BITS;
  if (page.shape.wide()) return page.is_signed ? QCODEC_INT16 : QCODEC_UINT16;
  return page.is_signed ? QCODEC_INT8 : QCODEC_UINT8;
}

int raster_max_sample(qcodec_sample_type type, std::uint32_t largest) {
  const TypeFacts& limits = facts(type);
  if (largest == 0) largest = limits.most_max_sample;
  if (largest < limits.least_max_sample || largest > limits.most_max_sample) {
    refuse(std::string(limits.name) + " takes a max_sample of " +
           std::to_string(limits.least_max_sample) + " to " +
           std::to_string(limits.most_max_sample) + ", not " + std::to_string(largest));
  }
  if (!is_signed(type)) return static_cast<int>(largest);
  if (!std::has_single_bit(largest + 1)) {
    refuse("signed samples take a max_sample that is one less than a power of two");
  }
  return static_cast<int>(2 * largest + 1);
}

std::vector<Raster> copy_in(const PageInfo& page, const void* buffer, BufferLayout layout) {
  const std::size_t stride = check_layout(page, page.channels.size(), buffer, layout);
  std::vector<Raster> planes;
  while (planes.size() < page.channels.size()) planes.emplace_back(page.shape);
  Raster scratch = mixed_row(page.shape, planes.size());
  const RasterSpan mixed = scratch.span();
  for (int y = 0; y < page.shape.height; ++y) {
    const std::uint8_t* const source = static_cast<const std::uint8_t*>(buffer) + stride * y;
    row_in(page, layout.type, source, planes.size() == 1 ? planes[0].span().rows(y, 1) : mixed, y);
    if (planes.size() == 1) continue;
    mixed.wide() ? split_row(mixed.row<std::uint16_t>(0), planes, y)
                 : split_row(mixed.row(0), planes, y);
  }
  return planes;
}

void copy_out(const PageInfo& page, std::span<const Raster> planes, void* buffer,
              BufferLayout layout) {
  const std::size_t stride = check_layout(page, planes.size(), buffer, layout);
  Raster scratch = mixed_row(page.shape, planes.size());
  const RasterSpan mixed = scratch.span();
  for (int y = 0; y < page.shape.height; ++y) {
    if (planes.size() > 1)
      mixed.wide() ? join_row(planes, y, mixed.row<std::uint16_t>(0))
                   : join_row(planes, y, mixed.row(0));
    row_out(page, layout.type, planes.size() == 1 ? planes[0].view().rows(y, 1) : scratch.view(),
            static_cast<std::uint8_t*>(buffer) + stride * y);
  }
}

}  // namespace qcodec::c_api
