#include "imageio/base/samples.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <string>
#include <type_traits>

#include "codec/compiler.h"
#include "container/blank_page.h"
#include "imageio/base/recipe.h"
#include "models/raster/interleave.h"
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
    for (std::uint16_t& sample : samples) sample = byte_swap(sample);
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
      for (std::uint16_t& sample : samples) sample = byte_swap(sample);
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

bool are_gray(Samples samples, int stride) {
  for (std::size_t i = 0; i < samples.size(); i += stride) {
    if (samples[i] != samples[i + 1] || samples[i] != samples[i + 2]) return false;
  }
  return true;
}

// The plane for one of a row's colours.
std::size_t plane_for(const Page& page, const SampleLayout& layout, int colour) {
  if (!page.is_colour()) return 0;
  return layout.first_colour + (layout.blue_first ? 2 - colour : colour);
}

// Whether the packed row is laid out just as the plane's is.
bool is_verbatim(const PageInfo& info, const SampleLayout& layout, RowPlace place) {
  return layout.colours == 1 && !layout.alpha && place.step == 1 && !info.is_signed &&
         info.shape.max_sample == (1 << layout.bits) - 1 &&
         (layout.bits == 8 || (layout.bits == 1 && place.x % 8 == 0) ||
          (layout.bits == 16 && layout.little_endian));
}

// Whether the pels need only be split into the planes, or joined from them.
bool is_plain_colour(const Page& page, const SampleLayout& layout, RowPlace place) {
  return page.is_colour() && layout.colours > 1 && place.step == 1 && !page.info.is_signed &&
         layout.bits % 8 == 0 && page.info.shape.max_sample == (1 << layout.bits) - 1 &&
         layout.alpha == page.info.channels.extra.has_value();
}

// Where each of a pel's samples has its place in the planes.
template <typename Sample, typename AnyPage>
std::array<Sample*, kMaxPlanes> plane_rows(AnyPage& page, const SampleLayout& layout,
                                           RowPlace place) {
  std::array<Sample*, kMaxPlanes> rows{};
  for (int i = 0; i < layout.samples(); ++i) {
    auto& plane = i < layout.colours ? page.planes[plane_for(page, layout, i)] : page.planes.back();
    if constexpr (std::is_const_v<Sample>) {
      rows[i] = plane.view().template row<Sample>(place.y) + place.x;
    } else {
      rows[i] = plane.span().template row<Sample>(place.y) + place.x;
    }
  }
  return rows;
}

template <typename Sample>
void split(const Sample* pels, const SampleLayout& layout, RowPlace place, Page& page) {
  const auto rows = plane_rows<Sample>(page, layout, place);
  split_pels<Sample>(pels, place.count, std::span(rows).first(layout.samples()));
}

template <typename Sample>
void join(const Page& page, const SampleLayout& layout, RowPlace place, Sample* pels) {
  const auto rows = plane_rows<const Sample>(page, layout, place);
  join_pels<Sample>(std::span(rows).first(layout.samples()), place.count, pels);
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

Channels usual_channels(const SampleLayout& layout) {
  Channels channels;
  if (layout.colours == 2) channels = Channels::foreign(2);
  if (layout.colours > 2)
    channels.space = layout.colours == 3 ? ColourSpace::rgb : ColourSpace::cmyk;
  if (layout.alpha) channels.extra = Channel::alpha;
  return channels;
}

Page page_to_unpack(PageInfo info, const Limits& limits) {
  if (info.channels.space == ColourSpace::rgb) info.channels.space = ColourSpace::gray;
  return blank_page(info, limits);
}

void make_rgb(Page& page) {
  for (int copies = 0; copies < 2; ++copies) {
    Raster copy = blank_plane(page.info.shape);
    std::ranges::copy(page.planes[0].view().data(), copy.span().row(0));
    page.planes.insert(page.planes.begin(), std::move(copy));
  }
  page.info.channels.space = ColourSpace::rgb;
}

void unpack_row(const std::uint8_t* row, const SampleLayout& layout, RowPlace place, Page& page) {
  if (is_verbatim(page.info, layout, place)) {
    const RasterSpan plane = page.planes[plane_for(page, layout, 0)].span();
    copy_bits(row, layout.row_bits(place.count), plane.row(place.y) + layout.row_bytes(place.x));
    return;
  }
  const bool is_plain = is_plain_colour(page, layout, place);
  if (is_plain && layout.bits == 8) return split(row, layout, place, page);
  const int stride = layout.samples();
  for_each_piece(layout, place, [&](Samples samples, RowPlace piece, std::size_t offset) {
    read_samples(row + offset, layout, samples);
    if (is_plain) return split(samples.data(), layout, piece, page);
    if (page.info.is_signed) flip_sign(samples, layout.bits);
    check_range(samples, stride, piece, page.info.shape.max_sample);
    if (layout.colours == 3 && !page.is_colour() && !are_gray(samples, stride)) make_rgb(page);
    for (int colour = 0; colour < (page.is_colour() ? layout.colours : std::min(layout.colours, 1));
         ++colour) {
      store(&samples[colour], stride, piece, page.planes[plane_for(page, layout, colour)].span());
    }
    if (layout.alpha) store(&samples[layout.colours], stride, piece, page.planes.back().span());
  });
}

void pack_row(const Page& page, const SampleLayout& layout, RowPlace place, std::uint8_t* row) {
  if (is_verbatim(page.info, layout, place)) {
    const RasterView plane = page.planes[plane_for(page, layout, 0)].view();
    copy_bits(plane.row(place.y) + layout.row_bytes(place.x), layout.row_bits(place.count), row);
    return;
  }
  const bool is_plain = is_plain_colour(page, layout, place);
  if (is_plain && layout.bits == 8) return join(page, layout, place, row);
  const int stride = layout.samples();
  for_each_piece(layout, place, [&](Samples samples, RowPlace piece, std::size_t offset) {
    if (is_plain) {
      join(page, layout, piece, samples.data());
      return write_samples(samples, layout, row + offset);
    }
    if (layout.alpha && page.info.channels.extra) {
      load(page.planes.back().view(), piece, &samples[layout.colours], stride);
    } else if (layout.alpha) {
      std::ranges::fill(samples, page.info.shape.max_sample);
    }
    for (int colour = 0; colour < layout.colours; ++colour) {
      load(page.planes[plane_for(page, layout, colour)].view(), piece, &samples[colour], stride);
    }
    if (page.info.is_signed) flip_sign(samples, layout.bits);
    write_samples(samples, layout, row + offset);
  });
}

bool is_opaque(RasterView alpha) {
  return alpha.sample(0, 0) == alpha.max_sample && is_uniform(alpha);
}

void drop_opaque_alpha(Page& page) {
  if (page.info.channels.extra && is_opaque(page.planes.back().view())) page.drop_extra();
}

void check_fit(const Page& page, const SampleLayout& layout) {
  const int colours = static_cast<int>(page.info.channels.colours());
  const bool colours_fit = colours == layout.colours || (!page.is_colour() && layout.colours == 3);
  if (page.info.is_carried() || !colours_fit || page.info.shape.depth() > layout.bits)
    throw_misfit();
}

}  // namespace qcodec
