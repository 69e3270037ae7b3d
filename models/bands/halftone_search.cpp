#include "models/bands/halftone_search.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>

namespace qcodec {

namespace {

// One row in this many is looked at. A prime, so as not to fall in step with a screen.
constexpr int kSampleStep = 11;

// An edge is upright if it has not moved in this many rows. Odd, since dithers repeat after even
// ones.
constexpr int kUprightRows = 3;

// What a template would save on a row, in no particular unit. The weights were fitted to the
// training pages and to dithers of the training photographs.
std::int64_t template_gain(std::span<const Change> row) {
  constexpr int kPerChange = -11;
  constexpr int kPerLonePel = 32;  // The mark of error diffusion.
  constexpr int kPerRepeat = 24;   // That of a screen: four runs as long as the four before them.
  const std::int64_t count = std::ssize(row);
  std::int64_t lone_pels = 0;
  std::int64_t repeats = 0;
  for (int i = 1; i < count; ++i) lone_pels += row[i] - row[i - 1] == 1;
  for (int i = 8; i < count; ++i) repeats += std::abs(row[i] - 2 * row[i - 4] + row[i - 8]) <= 1;
  return kPerChange * count + kPerLonePel * lone_pels + kPerRepeat * repeats;
}

// Rulings and bar codes look like a screen in one row, but most of their edges run straight down.
bool is_upright(std::span<const Change> row, std::span<const Change> other) {
  std::size_t shared = 0;
  const Change* next = other.data();
  const Change* mine = row.data();
  while (mine != row.data() + row.size()) {
    const int apart = *next - *mine;
    shared += apart == 0;
    next += apart <= 0;
    mine += apart >= 0;
  }
  return 8 * shared > 7 * row.size();
}

// For each sample, whether it is in a halftone on the path of the greatest gain.
std::vector<bool> best_path(const std::vector<std::int64_t>& gains) {
  // Each border must earn this much. A template has to learn, and a few rows prove little.
  constexpr std::int64_t kBorderCost = 12000;
  std::array<std::int64_t, 2> best = {0, -kBorderCost};  // Of paths that end outside, and inside.
  std::vector<std::array<bool, 2>> crossed;
  for (const std::int64_t gain : gains) {
    const std::int64_t by_leaving = best[1] - kBorderCost;
    const std::int64_t by_entering = best[0] - kBorderCost;
    crossed.push_back({by_leaving > best[0], by_entering > best[1]});
    best = {std::max(best[0], by_leaving), std::max(best[1], by_entering) + gain};
  }
  std::vector<bool> path(gains.size());
  bool inside = best[1] > best[0];
  for (std::size_t i = path.size(); i-- > 0;) {
    path[i] = inside;
    inside = inside != crossed[i][inside];
  }
  return path;
}

// `counts` has the number of changes in each sample.
std::vector<Band> bands_along(const std::vector<bool>& path, const std::vector<std::size_t>& counts,
                              int height) {
  std::vector<Band> halftones;
  std::array<std::size_t, 2> changes{};  // Outside, and inside.
  for (int i = 0, y = 0; y < height; ++i, y += kSampleStep) {
    changes[path[i]] += counts[i];
    if (!path[i]) continue;
    if (i == 0 || !path[i - 1]) halftones.push_back({y, 0});
    halftones.back().height += std::min(kSampleStep, height - y);
  }
  // The little that lies around a large dither is mostly dithered too, and the template has learnt
  // it.
  constexpr std::size_t kDominance = 15;
  if (changes[1] > kDominance * changes[0]) return {{0, height}};
  return halftones;
}

template <typename View>
std::vector<Band> halftones_in(View plane, bool inverted, VectorTarget target) {
  std::vector<std::int64_t> gains;
  std::vector<std::size_t> counts;
  ChangeRows sample(plane.width);
  for (int top = 0; top < plane.height; top += kSampleStep) {
    const int y = std::min(top + kSampleStep / 2, plane.height - 1);
    sample.truncate(0);
    sample.append(plane.rows(y, 1), inverted, target);
    counts.push_back(sample.view().row(0).size());
    gains.push_back(template_gain(sample.view().row(0)));
    if (gains.back() <= 0 || y < kUprightRows) continue;
    sample.append(plane.rows(y - kUprightRows, 1), inverted, target);
    if (is_upright(sample.view().row(0), sample.view().row(1))) gains.back() = 0;
  }
  return bands_along(best_path(gains), counts, plane.height);
}

}  // namespace

std::vector<Band> bands_around(const std::vector<Band>& halftones, int height) {
  std::vector<Band> bands;
  int y = 0;
  for (const Band& halftone : halftones) {
    bands.push_back({y, halftone.first - y});
    y = halftone.end();
  }
  bands.push_back({y, height - y});
  return bands;
}

std::vector<Band> find_halftones(const Rows& plane, bool inverted, VectorTarget target) {
  return std::visit([&](auto form) { return halftones_in(form, inverted, target); }, plane);
}

}  // namespace qcodec
