#include "imageio/base/samples.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <string>

#include "imageio/base/recipe.h"
#include "imageio/base/uncodable.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

using Samples = std::span<std::uint16_t>;

// Rows are converted in pieces of this many pels, a multiple of 8 so that each starts a byte.
constexpr int kPiece = 1024;
using PieceBuffer = std::array<std::uint16_t, std::size_t{4} * kPiece>;

void read_samples(const std::uint8_t* bytes, const SampleLayout& layout, Samples samples) {
  if (layout.bits == 8) {
    std::copy_n(bytes, samples.size(), samples.begin());
  } else if (layout.bits == 16) {
    std::memcpy(samples.data(), bytes, samples.size_bytes());
    if (layout.little_endian) return;
    for (std::uint16_t& sample : samples) sample = __builtin_bswap16(sample);
  } else {
    std::uint32_t held = 0;
    int count = 0;
    for (std::uint16_t& sample : samples) {
      for (; count < layout.bits; count += 8) held = held << 8 | *bytes++;
      count -= layout.bits;
      sample = held >> count & ((1U << layout.bits) - 1);
    }
  }
}

void write_samples(Samples samples, const SampleLayout& layout, std::uint8_t* bytes) {
  if (layout.bits == 8) {
    std::ranges::copy(samples, bytes);
  } else if (layout.bits == 16) {
    if (!layout.little_endian) {
      for (std::uint16_t& sample : samples) sample = __builtin_bswap16(sample);
    }
    std::memcpy(bytes, samples.data(), samples.size_bytes());
  } else {
    std::uint32_t held = 0;
    int count = 0;
    for (const std::uint16_t sample : samples) {
      held = held << layout.bits | sample;
      for (count += layout.bits; count >= 8; count -= 8) *bytes++ = held >> (count - 8);
    }
    if (count > 0) *bytes = held << (8 - count);
  }
}

// The plain case is a loop of its own so that the compiler vectorises it.
template <typename From, typename To>
void copy_strided(const From* from, std::size_t from_step, To* to, std::size_t to_step, int count) {
  if (from_step == 1 && to_step == 1) {
    std::copy_n(from, count, to);
  } else {
    for (int i = 0; i < count; ++i) to[i * to_step] = from[i * from_step];
  }
}

void store(const std::uint16_t* samples, int stride, RowPlace place, RasterSpan plane) {
  const auto [x, y, count, step] = place;
  if (plane.wide()) {
    copy_strided(samples, stride, plane.row<std::uint16_t>(y) + x, step, count);
  } else if (!plane.bilevel()) {
    copy_strided(samples, stride, plane.row(y) + x, step, count);
  } else {
    for (int i = 0; i < count; ++i) plane.set_sample(x + i * step, y, samples[i * stride]);
  }
}

void load(RasterView plane, RowPlace place, std::uint16_t* samples, int stride) {
  const auto [x, y, count, step] = place;
  if (plane.wide()) {
    copy_strided(plane.row<std::uint16_t>(y) + x, step, samples, stride, count);
  } else if (!plane.bilevel()) {
    copy_strided(plane.row(y) + x, step, samples, stride, count);
  } else {
    for (int i = 0; i < count; ++i) samples[i * stride] = plane.sample(x + i * step, y);
  }
}

// Turns two's complement into the page's offset form, and back.
void flip_sign(Samples samples, int bits) {
  for (std::uint16_t& sample : samples) sample ^= 1U << (bits - 1);
}

void check_range(Samples samples, int stride, RowPlace place, int max_sample) {
  if (std::ranges::max(samples) <= max_sample) return;
  const auto bad = std::ranges::find_if(samples, [&](int sample) { return sample > max_sample; });
  const auto column = place.x + (bad - samples.begin()) / stride * place.step;
  throw_damaged("sample " + std::to_string(*bad) + " at x=" + std::to_string(column) +
                ", y=" + std::to_string(place.y) + " is above the declared maximum of " +
                std::to_string(max_sample));
}

void check_gray(Samples samples, int stride) {
  for (std::size_t i = 0; i < samples.size(); i += stride) {
    if (samples[i] != samples[i + 1] || samples[i] != samples[i + 2]) throw_colour();
  }
}

// Whether the packed row is laid out just as the plane's is.
bool is_verbatim(const PageInfo& info, const SampleLayout& layout, RowPlace place) {
  return layout.colours == 1 && !layout.alpha && place.step == 1 && !info.is_signed &&
         info.shape.max_sample == (1 << layout.bits) - 1 &&
         (layout.bits == 8 || (layout.bits == 1 && place.x % 8 == 0) ||
          (layout.bits == 16 && layout.little_endian));
}

void copy_bits(const std::uint8_t* from, std::size_t bits, std::uint8_t* to) {
  std::memcpy(to, from, bits / 8);
  if (bits % 8 != 0) to[bits / 8] = from[bits / 8] & (0xFF00 >> bits % 8);
}

// Calls `convert(samples, place, offset in the packed row)` for each piece of a row.
template <typename Convert>
void for_each_piece(const SampleLayout& layout, RowPlace place, Convert convert) {
  PieceBuffer buffer;
  for (int done = 0; done < place.count; done += kPiece) {
    const int count = std::min(kPiece, place.count - done);
    convert(Samples(buffer).first(count * layout.samples()),
            RowPlace{place.x + done * place.step, place.y, count, place.step},
            layout.row_bytes(done));
  }
}

}  // namespace

void unpack_row(const std::uint8_t* row, const SampleLayout& layout, RowPlace place, Page& page) {
  const RasterSpan gray = page.planes[page.is_colour() ? layout.first_colour : 0].span();
  if (is_verbatim(page.info, layout, place)) {
    copy_bits(row, layout.row_bits(place.count), gray.row(place.y) + layout.row_bytes(place.x));
    return;
  }
  const int stride = layout.samples();
  for_each_piece(layout, place, [&](Samples samples, RowPlace piece, std::size_t offset) {
    read_samples(row + offset, layout, samples);
    if (page.info.is_signed) flip_sign(samples, layout.bits);
    check_range(samples, stride, piece, gray.max_sample);
    if (layout.colours > 0) store(samples.data(), stride, piece, gray);
    if (layout.colours == 3 && !page.is_colour()) check_gray(samples, stride);
    if (layout.colours == 3 && page.is_colour()) {
      for (const int colour : {1, 2})
        store(&samples[colour], stride, piece, page.planes[colour].span());
    }
    if (layout.alpha) store(&samples[layout.colours], stride, piece, page.planes.back().span());
  });
}

void pack_row(const Page& page, const SampleLayout& layout, RowPlace place, std::uint8_t* row) {
  const RasterView gray = page.planes[0].view();
  if (is_verbatim(page.info, layout, place)) {
    copy_bits(gray.row(place.y) + layout.row_bytes(place.x), layout.row_bits(place.count), row);
    return;
  }
  const int stride = layout.samples();
  for_each_piece(layout, place, [&](Samples samples, RowPlace piece, std::size_t offset) {
    if (layout.alpha && page.has_alpha()) {
      load(page.planes.back().view(), piece, &samples[layout.colours], stride);
    } else if (layout.alpha) {
      std::ranges::fill(samples, gray.max_sample);
    }
    for (int colour = 0; colour < layout.colours; ++colour) {
      load(page.is_colour() ? page.planes[colour].view() : gray, piece, &samples[colour], stride);
    }
    if (page.info.is_signed) flip_sign(samples, layout.bits);
    write_samples(samples, layout, row + offset);
  });
}

bool is_opaque(RasterView alpha) {
  return alpha.sample(0, 0) == alpha.max_sample && is_uniform(alpha);
}

void drop_opaque_alpha(Page& page) {
  if (!page.has_alpha() || !is_opaque(page.planes.back().view())) return;
  page.planes.pop_back();
  page.info.second_plane = SecondPlane::alpha;
}

void check_fit(const Page& page, const SampleLayout& layout) {
  if (page.planes.empty() || page.info.shape.depth() > layout.bits) {
    throw_misfit();
  }
}

}  // namespace qcodec
