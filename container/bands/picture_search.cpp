#include "container/bands/picture_search.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>

namespace qcodec {

namespace {

// One row in this many is looked at. A prime, so as not to fall in step with a screen.
constexpr int kSampleStep = 11;

// What a template would save on a row, in about a sixth of a bit. The weights were fitted to the
// training pages and to dithers of the training photographs.
std::int64_t template_gain(std::span<const Change> row) {
  constexpr int kPerChange = -3;
  constexpr int kPerLonePel = 8;  // The mark of error diffusion.
  constexpr int kPerRepeat = 6;   // That of a screen: four runs as long as the four before them.
  const int count = static_cast<int>(row.size());
  int lone_pels = 0;
  int repeats = 0;
  for (int i = 1; i < count; ++i) lone_pels += row[i] - row[i - 1] == 1;
  for (int i = 8; i < count; ++i) repeats += std::abs(row[i] - 2 * row[i - 4] + row[i - 8]) <= 1;
  return kPerChange * count + kPerLonePel * lone_pels + kPerRepeat * repeats;
}

// For each sample, whether it is in a picture on the path of the greatest gain.
std::vector<bool> best_path(const std::vector<std::int64_t>& gains) {
  // Each border must earn this much. A template has to learn, and a few rows prove little.
  constexpr std::int64_t kBorderCost = 1600;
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

template <typename View>
std::vector<Band> pictures_in(View plane, bool inverted, VectorTarget target) {
  std::vector<std::int64_t> gains;
  ChangeRows sample(plane.width);
  for (int y = 0; y < plane.height; y += kSampleStep) {
    sample.truncate(0);
    sample.append(plane.rows(std::min(y + kSampleStep / 2, plane.height - 1), 1), inverted, target);
    gains.push_back(template_gain(sample.view().row(0)));
  }
  std::vector<Band> pictures;
  int y = 0;
  for (const bool inside : best_path(gains)) {
    if (inside && (pictures.empty() || pictures.back().end() < y)) pictures.push_back({y, 0});
    if (inside) pictures.back().height += std::min(kSampleStep, plane.height - y);
    y += kSampleStep;
  }
  return pictures;
}

}  // namespace

std::vector<Band> bands_around(const std::vector<Band>& pictures, int height) {
  std::vector<Band> bands;
  int y = 0;
  for (const Band& picture : pictures) {
    bands.push_back({y, picture.first - y});
    y = picture.end();
  }
  bands.push_back({y, height - y});
  return bands;
}

std::vector<Band> find_pictures(RasterView plane, bool inverted, VectorTarget target) {
  return pictures_in(plane, inverted, target);
}

std::vector<Band> find_pictures(ChangeView plane, bool inverted, VectorTarget target) {
  return pictures_in(plane, inverted, target);
}

}  // namespace qcodec
