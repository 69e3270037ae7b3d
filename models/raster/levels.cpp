#include "models/raster/levels.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "codec/compiler.h"
#include "codec/error.h"
#include "codec/fixed_log.h"
#include "codec/number_model.h"
#include "codec/range_coder.h"
#include "models/raster/samples.h"

namespace qcodec {
namespace {

using Histogram = std::vector<std::uint64_t>;

// Neighbours are often equal. With counters of their own they need not wait for each other.
constexpr std::size_t kWays = 4;

template <typename Sample>
void count_in_ways(std::span<const Sample> samples, std::span<std::uint32_t> counters) {
  const std::size_t mask = sizeof(Sample) == 1 ? 0xFF : counters.size() / kWays - 1;
  std::size_t i = 0;
  for (; i + kWays <= samples.size(); i += kWays) {
    for (std::size_t way = 0; way < kWays; ++way)
      ++counters[(samples[i + way] & mask) * kWays + way];
  }
  for (; i < samples.size(); ++i) ++counters[(samples[i] & mask) * kWays];
}

// Counts the samples of every `row_step`th row.
Histogram count_samples(RasterView plane, int row_step) {
  Histogram counts(plane.max_sample + 1);
  std::vector<std::uint32_t> counters(kWays << (plane.wide() ? plane.depth() : 8));
  const std::int64_t rows_per_batch = std::int64_t{UINT32_MAX} / plane.width;
  for (std::int64_t y = row_step / 2; y < plane.height;) {
    for (std::int64_t row = 0; row < rows_per_batch && y < plane.height; ++row, y += row_step) {
      with_samples(plane.rows(static_cast<int>(y), 1),
                   [&](auto samples) { count_in_ways(samples, counters); });
    }
    for (std::size_t i = 0; i < kWays * counts.size(); ++i)
      counts[i / kWays] += std::exchange(counters[i], 0);
  }
  return counts;
}

Levels used_levels(const Histogram& counts) {
  Levels levels;
  for (std::size_t value = 0; value < counts.size(); ++value) {
    if (counts[value] != 0) levels.push_back(static_cast<std::uint16_t>(value));
  }
  if (levels.size() == 2 && counts[levels[1]] > counts[levels[0]]) std::swap(levels[0], levels[1]);
  return levels;
}

// The longest step that reaches every level from the first.
int common_step(const Levels& levels) {
  int step = 0;
  for (const int level : levels) step = std::gcd(step, level - levels.front());
  return step;
}

// Roughly the bits saved by closing the gaps that remain on a grid of `step`. A gap counts only as
// often as its rarer side occurs: one beside a plain background costs nothing.
std::uint64_t bits_in_gaps(const Levels& levels, const Histogram& counts, int step) {
  std::uint64_t bits = 0;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const std::uint64_t pels = std::min(counts[levels[i - 1]], counts[levels[i]]);
    bits += pels * fixed_log2((levels[i] - levels[i - 1]) / step);
  }
  return bits >> kLogFractionBits;
}

// Closing gaps bends the scale and so harms prediction. Below this gain that outweighs it.
constexpr std::uint64_t kMaxPelsPerBitSaved = 64;

// Whether many samples were clipped short of an end of the range. Models expect that only at an
// end.
bool clipped_early(const Levels& used, const Histogram& counts, std::uint64_t pels) {
  const auto piled_up = [&](int level) { return counts[level] > pels / 32; };
  return (used.front() != 0 && piled_up(used.front())) ||
         (used.back() != counts.size() - 1 && piled_up(used.back()));
}

// Most 8-bit planes show in a few rows that packing would gain nothing.
bool plainly_dense(RasterView plane, std::size_t min_levels) {
  constexpr int kRowStep = 17;
  if (plane.wide() || plane.height < 8 * kRowStep) return false;
  const Histogram counts = count_samples(plane, kRowStep);
  const Levels used = used_levels(counts);
  const std::uint64_t pels = plane.pels() / kRowStep;
  return used.size() >= min_levels && !clipped_early(used, counts, pels) &&
         bits_in_gaps(used, counts, 1) * kMaxPelsPerBitSaved < pels;
}

Levels choose_ascending(const Levels& used, const Histogram& counts, const RasterShape& plane) {
  const int step = common_step(used);
  const std::uint64_t saved = bits_in_gaps(used, counts, step);
  if (saved * kMaxPelsPerBitSaved >= plane.pels() && saved > 16 * write_levels(used).size()) {
    return used;
  }
  const int steps = (used.back() - used.front()) / step;
  const bool much_shallower = plane.wide() && (steps <= 0xFF || steps <= plane.max_sample / 4);
  if (step == 1 && !much_shallower && !clipped_early(used, counts, plane.pels())) return {};
  Levels grid(steps + 1);
  for (int i = 0; i <= steps; ++i) grid[i] = static_cast<std::uint16_t>(used.front() + i * step);
  return grid;
}

// The level of each sample value.
std::vector<std::uint16_t> invert(const Levels& levels, const RasterShape& plane) {
  std::vector<std::uint16_t> level_of(plane.wide() ? 0x10000 : 0x100);
  for (std::size_t i = 0; i < levels.size(); ++i) level_of[levels[i]] = i;
  return level_of;
}

// Grows with the bits that a sample of the pels would take, each predicted by the one before.
std::uint64_t roughness(RasterView plane, const Levels& levels) {
  const std::vector<std::uint16_t> level_of = invert(levels, plane);
  std::uint64_t bits = 0;
  with_samples(plane, [&](auto samples) {
    const std::size_t stride = samples.size() >> 16 | 1;
    for (std::size_t i = 1; i < samples.size(); i += stride) {
      bits += fixed_log2(1 + std::abs(level_of[samples[i]] - level_of[samples[i - 1]]));
    }
  });
  return bits;
}

// An order in which levels that lie side by side in the plane are close. It grows from the most
// common level: the one that most often touches those placed goes to the end that it is nearer to.
Levels by_neighbours(RasterView plane, const Levels& used) {
  const std::size_t count = used.size();
  const std::vector<std::uint16_t> level_of = invert(used, plane);
  std::vector<std::int64_t> touches(count * count);
  const int row_step = static_cast<int>(plane.pels() >> 18) + 1;
  for (int y = 1; y < plane.height; y += row_step) {
    for (int x = 1; x < plane.width; ++x) {
      const std::size_t here = level_of[plane.row(y)[x]];
      for (const std::size_t other :
           {level_of[plane.row(y)[x - 1]], level_of[plane.row(y - 1)[x]]}) {
        ++touches[here * count + other];
        ++touches[other * count + here];
      }
    }
  }

  constexpr std::int64_t kPlaced = -1;
  std::vector<std::int64_t> pull(count);  // How often each touches those that are placed.
  std::vector<std::size_t> order;
  std::size_t next = (std::ranges::max_element(touches) - touches.begin()) / count;
  while (order.size() < count) {
    std::int64_t lean = 0;  // Towards the back.
    for (std::int64_t i = 0; i < std::ssize(order); ++i) {
      lean += touches[next * count + order[i]] * (2 * i + 1 - std::ssize(order));
    }
    order.insert(lean < 0 ? order.begin() : order.end(), next);
    pull[next] = kPlaced;
    for (std::size_t other = 0; other < count; ++other) {
      if (pull[other] != kPlaced) pull[other] += touches[next * count + other];
    }
    next = std::ranges::max_element(pull) - pull.begin();
  }
  Levels levels(count);
  std::ranges::transform(order, levels.begin(), [&](std::size_t index) { return used[index]; });
  return levels;
}

void look_up(RasterView in, const std::vector<std::uint16_t>& table, RasterSpan out) {
  with_samples(in, [&](auto from) {
    with_samples(out, [&](auto to) {
      const std::uint16_t* const values = table.data();
      const std::size_t count = from.size();
      QCODEC_UNROLL(8)
      for (std::size_t i = 0; i < count; ++i) to[i] = values[from[i]];
    });
  });
}

template <typename Sample>
void pack_bits(std::span<const Sample> samples, int one, std::uint8_t* bits) {
  for (std::size_t x = 0; x < samples.size(); x += 8) {
    const std::size_t count = std::min<std::size_t>(8, samples.size() - x);
    unsigned byte = 0;
    for (std::size_t i = 0; i < count; ++i) byte |= (samples[x + i] == one) << (7 - i);
    bits[x / 8] = static_cast<std::uint8_t>(byte);
  }
}

template <typename Sample>
void unpack_bits(const std::uint8_t* bits, const Levels& levels, std::span<Sample> samples) {
  const auto one = static_cast<Sample>(levels[1]);
  std::ranges::fill(samples, static_cast<Sample>(levels[0]));
  for (std::size_t x = 0; x < samples.size(); x += 8) {
    for (unsigned byte = bits[x / 8]; byte != 0; byte &= byte - 1) {
      const std::size_t column = x + 7 - std::countr_zero(byte);
      if (column < samples.size()) samples[column] = one;
    }
  }
}

// The count, then each level's distance from the one before.
template <typename Coder>
void code_levels(Coder& coder, Levels& levels, int max_sample) {
  const int count = 1 + NumberModel().code(coder, static_cast<int>(levels.size()) - 1);
  if (count > max_sample + 1) throw_damaged("there are more levels than sample values");
  levels.resize(count);
  std::array<NumberModel, 3> models;
  int previous = 0;
  int distance = 0;
  for (std::uint16_t& level : levels) {
    distance = models[std::clamp(distance, 1, 3) - 1].code_signed(coder, level - previous);
    previous += distance;
    if (previous < 0 || previous > max_sample) throw_damaged("a level is out of range");
    level = static_cast<std::uint16_t>(previous);
  }
}

}  // namespace

Levels choose_levels(RasterView plane) {
  constexpr std::size_t kMinLevels = 64;
  if (plainly_dense(plane, kMinLevels)) return {};
  const Histogram counts = count_samples(plane, 1);
  const Levels used = used_levels(counts);
  return used.size() <= 2 ? used : choose_ascending(used, counts, plane);
}

Levels choose_residual_levels(RasterView plane) {
  constexpr std::size_t kMinLevels = 8;
  return plainly_dense(plane, kMinLevels) ? Levels() : choose_levels(plane);
}

Levels choose_palette_levels(RasterView plane,
                             std::span<const std::array<std::uint16_t, 3>> palette) {
  const Histogram counts = count_samples(plane, 1);
  Levels used = used_levels(counts);
  if (used.size() <= 2) return used;
  Levels by_brightness = used;
  std::ranges::stable_sort(by_brightness, {}, [&](std::size_t index) {
    if (index >= palette.size()) return 0;
    const auto [red, green, blue] = palette[index];
    return 299 * red + 587 * green + 114 * blue;
  });
  // Each order must be clearly smoother than the simpler ones before it.
  Levels best = choose_ascending(used, counts, plane);
  std::uint64_t least = roughness(plane, used);
  const auto consider = [&](const Levels& order, int margin) {
    const std::uint64_t bits = roughness(plane, order);
    if (bits >= least - least / margin) return;
    best = order;
    least = bits;
  };
  consider(by_brightness, 32);
  if (!plane.wide()) consider(by_neighbours(plane, used), 8);
  return best;
}

void pack_levels(RasterView in, const Levels& levels, RasterSpan out) {
  if (!out.bilevel()) return look_up(in, invert(levels, in), out);
  for (int y = 0; y < in.height; ++y) {
    with_samples(in.rows(y, 1), [&](auto samples) { pack_bits(samples, levels[1], out.row(y)); });
  }
}

void unpack_levels(RasterView in, const Levels& levels, RasterSpan out) {
  if (!in.bilevel()) return look_up(in, levels, out);
  for (int y = 0; y < in.height; ++y) {
    with_samples(out.rows(y, 1), [&](auto samples) { unpack_bits(in.row(y), levels, samples); });
  }
}

Bytes write_levels(const Levels& levels) {
  if (levels.empty()) return {};
  RangeEncoder encoder;
  Levels copy = levels;
  code_levels(encoder, copy, 0xFFFF);
  return encoder.finish();
}

Levels read_levels(ByteView bytes, int max_sample) {
  Levels levels;
  if (bytes.empty()) return levels;
  RangeDecoder decoder(bytes);
  code_levels(decoder, levels, max_sample);
  decoder.finish();
  return levels;
}

}  // namespace qcodec
