#include "models/bilevel_mix/screen_search.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "models/bilevel_mix/histogram.h"
#include "models/bilevel_mix/tally.h"

namespace qcodec::bilevel_mix {
namespace {

constexpr int kMaxSamples = 1 << 15;
constexpr int kMaxCorrelated = 2048;
constexpr std::size_t kShortlist = 48;
constexpr int kGreedyRounds = 8;  // More would dilute the samples over too many contexts.
constexpr int kSearchReach = 64;
constexpr int kTileSide = 32;
constexpr int kSquaresInTile = kTileSide / 8 * kTileSide / 8;
constexpr int kSamplesInTile = 128;
constexpr int kEdgesToLonePel = 5;
constexpr int kLeastEdgesInTile = 96;
constexpr std::size_t kLeastTiles = 16;
constexpr std::array<Point, 6> kNearPels{{{-1, 0}, {0, -1}, {1, -1}, {-1, -1}, {-2, 0}, {0, -2}}};

struct Sample {
  Point at;
  bool pel = false;
  int context = 0;
};

struct Texture {
  int edges = 0;         // Pels that differ from the one above.
  int lone_pels = 0;     // Those that also differ from the ones on either side.
  int busy_squares = 0;  // Squares of 8 pels in which an edge starts or ends.
};

Texture texture_of(const PaddedPage& page, Point tile) {
  Texture texture;
  for (int top = tile.y; top < tile.y + kTileSide; top += 8) {
    std::uint64_t turns = 0;
    for (int y = top; y < top + 8; ++y) {
      const std::uint64_t pels = page.word(tile.x, y);
      const std::uint64_t edges = pels ^ page.word(tile.x, y - 1);
      if (edges == 0) continue;
      texture.edges += count_ones(edges & top_bits(kTileSide));
      const std::uint64_t lone = edges & (pels ^ pels << 1) & (pels ^ page.word(tile.x - 1, y));
      texture.lone_pels += count_ones(lone & top_bits(kTileSide));
      turns |= edges ^ edges << 1;
    }
    for (int x = 0; x < kTileSide; x += 8) texture.busy_squares += turns << x >> 56 != 0 ? 1 : 0;
  }
  return texture;
}

// The corners of the tiles that are busy all over, which text, with its gaps, seldom is, or
// dithered. None, if they hold under a quarter of the page's edges.
std::vector<Point> find_halftone_tiles(const PaddedPage& page) {
  std::vector<Point> tiles;
  std::int64_t all_edges = 0;
  std::int64_t halftone_edges = 0;
  for (int top = 0; top + kTileSide <= page.height(); top += kTileSide) {
    for (int left = 0; left + kTileSide <= page.width(); left += kTileSide) {
      const Texture texture = texture_of(page, {left, top});
      all_edges += texture.edges;
      const bool dithered = kEdgesToLonePel * texture.lone_pels > texture.edges;
      if ((texture.busy_squares < kSquaresInTile && !dithered) || texture.edges < kLeastEdgesInTile)
        continue;
      halftone_edges += texture.edges;
      tiles.push_back({left, top});
    }
  }
  if (tiles.size() < kLeastTiles || 4 * halftone_edges < all_edges) tiles.clear();
  return tiles;
}

std::vector<Sample> draw_samples(const PaddedPage& page, const std::vector<Point>& tiles) {
  std::vector<Sample> samples(std::min<std::size_t>(kMaxSamples, tiles.size() * kSamplesInTile));
  std::uint64_t random = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    random = mix_hash(random, i);
    Sample& sample = samples[i];
    sample.at = tiles[i * tiles.size() / samples.size()] +
                Point{static_cast<int>(random >> 40 & (kTileSide - 1)),
                      static_cast<int>(random >> 50 & (kTileSide - 1))};
    sample.pel = page.pel(sample.at);
    for (const Point near : kNearPels)
      sample.context = 2 * sample.context + page.pel(sample.at + near);
  }
  return samples;
}

constexpr int kSearchColumns = 2 * kSearchReach + 8;

// For each offset, how much its pel agrees with what the near pels fail to predict.
std::vector<std::int16_t> measure_agreement(const PaddedPage& page,
                                            const std::vector<Sample>& samples) {
  Histogram near(std::size_t{1} << kNearPels.size());
  for (const Sample& sample : samples) near.add(sample.context, sample.pel);
  int total = 0;
  for (const Sample& sample : samples) total += near.error(sample.context, sample.pel);

  // Samples take part in proportion to their error.
  const int step = std::max(256, total / kMaxCorrelated);
  std::vector<std::int16_t> agreement(std::size_t{kSearchReach + 1} * kSearchColumns);
  int pending = 0;
  for (const Sample& sample : samples) {
    pending += near.error(sample.context, sample.pel);
    if (pending < step) continue;
    pending -= step;
    for (int up = 0; up <= kSearchReach; ++up) {
      for (int column = 0; column < kSearchColumns; column += 8) {
        const int same = page.eight_pels(sample.at.x - kSearchReach + column, sample.at.y - up) ^
                         (sample.pel ? 0 : 0xFF);
        std::int16_t* const sums = &agreement[up * kSearchColumns + column];
        for (int i = 0; i < 8; ++i) sums[i] += (same & 0x80 >> i) != 0 ? 1 : -1;
      }
    }
  }
  return agreement;
}

std::vector<Point> shortlist_offsets(const PaddedPage& page, const std::vector<Sample>& samples) {
  const std::vector<std::int16_t> agreement = measure_agreement(page, samples);
  std::vector<Point> offsets;
  for (int y = 0; y >= -kSearchReach; --y) {
    for (int x = -kSearchReach; x <= kSearchReach; ++x) {
      if (Screen::is_coded_earlier({x, y}) && std::ranges::count(kNearPels, Point{x, y}) == 0)
        offsets.push_back({x, y});
    }
  }
  std::ranges::stable_sort(offsets, {}, [&](Point offset) {
    return std::abs(offset.x) - offset.y -
           2 * std::abs(agreement[-offset.y * kSearchColumns + offset.x + kSearchReach]);
  });
  offsets.resize(kShortlist);
  return offsets;
}

// Moves to the front, one by one, the offset that adds most to those before it.
void order_greedily(const PaddedPage& page, std::vector<Sample> samples,
                    std::vector<Point>& offsets) {
  std::vector<Bytes> pels;
  for (const Point offset : offsets) {
    Bytes& column = pels.emplace_back(samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i) column[i] = page.pel(samples[i].at + offset);
  }
  for (int round = 0; round < kGreedyRounds; ++round) {
    const std::size_t contexts = std::size_t{1} << (kNearPels.size() + round);
    std::vector<std::int64_t> costs;
    for (std::size_t candidate = round; candidate < offsets.size(); ++candidate) {
      Histogram histogram(2 * contexts);
      for (std::size_t i = 0; i < samples.size(); ++i) {
        histogram.add(2 * samples[i].context + pels[candidate][i], samples[i].pel);
      }
      costs.push_back(histogram.cost());
    }
    const auto best = round + (std::ranges::min_element(costs) - costs.begin());
    std::rotate(offsets.begin() + round, offsets.begin() + best, offsets.begin() + best + 1);
    std::rotate(pels.begin() + round, pels.begin() + best, pels.begin() + best + 1);
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i].context = 2 * samples[i].context + pels[round][i];
  }
}

// The period under which a pel's place in the matrix, with the tone around it, predicts it best.
int find_period(const PaddedPage& page, const std::vector<Sample>& samples) {
  constexpr int kTones = 5;
  constexpr int kSquarePels = 8 * 8;
  std::vector<int> tones;
  for (const Sample& sample : samples) {
    int ink = 0;
    for (int up = 1; up <= 8; ++up)
      ink += count_ones(page.eight_pels(sample.at.x - 4, sample.at.y - up));
    tones.push_back(ink * kTones / (kSquarePels + 1));
  }
  int best = 1;
  std::int64_t least = INT64_MAX;
  for (int period = 2; period <= 64; period += period < 32 ? 1 : 16) {
    Histogram histogram(static_cast<std::size_t>(kTones) * period * period);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const Point at = samples[i].at;
      histogram.add((at.y % period * period + at.x % period) * kTones + tones[i], samples[i].pel);
    }
    if (const std::int64_t cost = histogram.cost(); cost < least) {
      least = cost;
      best = period;
    }
  }
  return best;
}

// Tries each filter on a few patches. A serpentine one rules matching out, so it must lead clearly.
void choose_filter(const PaddedPage& page, const std::vector<Point>& tiles,
                   const DiffusionFilters& filters, Screen& screen) {
  constexpr std::size_t kPatches = 4;
  constexpr int kSerpentinePercent = 110;
  std::int64_t least = INT64_MAX;
  const auto consider = [&](int filter, int backward_parity) {
    const bool serpentine = filter >= kFirstSerpentineFilter;
    std::int64_t cost = 0;
    for (std::size_t i = 0; i < kPatches; ++i) {
      const Point tile = tiles[(2 * i + 1) * tiles.size() / (2 * kPatches)];
      const Box patch{tile.x, tile.y + 1 - backward_parity, kTileSide, kTileSide};
      cost += tracking_cost(filters[filter], serpentine, page, patch.grown(kTileSide));
    }
    if (serpentine) cost = cost * kSerpentinePercent / 100;
    if (cost >= least) return;
    least = cost;
    screen.filter = filter;
    screen.backward_parity = backward_parity;
  };
  for (int filter = 0; filter < kDiffusionFilters; ++filter) {
    consider(filter, 0);
    if (filter >= kFirstSerpentineFilter) consider(filter, 1);
  }
}

}  // namespace

std::optional<Screen> find_screen(const PaddedPage& page, const DiffusionFilters& filters) {
  const std::vector<Point> tiles = find_halftone_tiles(page);
  const std::vector<Sample> samples = draw_samples(page, tiles);
  if (samples.empty()) return std::nullopt;
  std::vector<Point> offsets = shortlist_offsets(page, samples);
  order_greedily(page, samples, offsets);
  Screen screen{.period = find_period(page, samples)};
  std::copy_n(offsets.begin(), Screen::kFarPels, screen.far_pels.begin());
  choose_filter(page, tiles, filters, screen);
  return screen;
}

}  // namespace qcodec::bilevel_mix
