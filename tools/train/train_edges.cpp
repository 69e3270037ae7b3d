// Fits the start states of the `edges` model.
//
//   qcodec-train-edges BILEVEL_FOLDER... models/tables/edges_starts.bin

#include <cstdio>
#include <span>
#include <vector>

#include "models/bands/halftone_search.h"
#include "models/edges/walk.h"
#include "models/raster/operations.h"
#include "tools/common/image_folder.h"
#include "tools/train/start_states.h"
#include "tools/train/write_table.h"

namespace qcodec::edges {
namespace {

using Counts = std::vector<Counter::State>;

// A start state matters only until the estimator has moved a few times, so no page has more say in
// it than this many decisions.
constexpr double kMostSay = 20;

// Leaves out the rows that an encoder would give to `template`.
void add_page(RasterView page, Counts& pooled) {
  ChangeRows rows(page.width);
  const bool inverted = is_mostly_set(page);
  const std::vector<Band> halftones = find_halftones(page, inverted, best_vector_target());
  for (const Band& band : bands_around(halftones, page.height)) {
    rows.append(page.rows(band.first, band.height), inverted);
  }
  Counts counts(kStateCount);
  PlainBitWriter plain;
  Walk<Counter> walk({}, plain, counts.data(), page.width, best_vector_target());
  for (int y = 0; y < rows.height(); ++y) walk.code_row(rows.view().row(y));
  for (std::size_t i = 0; i < kStateCount; ++i) {
    pooled[i].add(counts[i], kMostSay / (kMostSay + counts[i].total()));
  }
}

// One digit of a context's number.
struct Feature {
  std::size_t stride;
  std::size_t values;
};

// Sets P(1) for the states of a table. Adding its features in turn, the most telling first, each
// estimate leans on that of the context without the latest, which carries the rare and unseen ones.
void smooth(const ContextTable& table, const std::vector<Feature>& features, const Counts& pooled,
            std::vector<double>& estimates) {
  constexpr double kParentWeight = 12;
  constexpr double kMostSayInParent = 30;
  const std::size_t size = table.end() - table.first;
  std::vector<std::size_t> groups(size);
  for (std::size_t i = 0; i < size; ++i) groups[i] = i % table.decisions;
  for (const Feature& feature : features) {
    const std::size_t stride = feature.stride * table.decisions;
    Counts merged(size);
    for (std::size_t i = 0; i < size; ++i) {
      groups[i] += i / stride % feature.values * stride;
      const Counter::State& counts = pooled[table.first + i];
      const double weight = kMostSayInParent / (kMostSayInParent + counts.total());
      merged[groups[i]].add(counts, &feature == &features.back() ? 1 : weight);
    }
    for (std::size_t i = 0; i < size; ++i) {
      const Counter::State& counts = merged[groups[i]];
      double& estimate = estimates[table.first + i];
      estimate = (counts.seen[1] + kParentWeight * estimate) / (counts.total() + kParentWeight);
    }
  }
}

std::vector<double> estimates_from(const Counts& pooled) {
  // The digits of a context's number, from the lowest.
  const auto digits = []<std::size_t N>(const std::size_t(&counts)[N]) {
    std::array<Feature, N> features{};
    std::size_t stride = 1;
    for (std::size_t i = 0; i < N; stride *= counts[i++]) features[i] = {stride, counts[i]};
    return features;
  };
  constexpr std::size_t kRights = RightClasses::kCount;
  constexpr std::size_t kLefts = LeftClasses::kCount;
  std::vector<double> estimates(kStateCount, 0.5);
  {
    const auto [previous, right, left, colour, wait, turn, last] =
        digits({kStepsAtSite, kRights, kLefts, 2, History::kWaitClasses, History::kTurns, kLasts});
    smooth(kMoves, {last, left, right, previous, colour, turn, wait}, pooled, estimates);
  }
  {
    const auto [right, left, colour, last] = digits({kRights, kLefts, 2, kLasts});
    smooth(kEscapes, {left, right, last, colour}, pooled, estimates);
  }
  smooth(kLongMoves, {{2 * kLasts, kRooms}, {kLasts, 2}, {1, kLasts}}, pooled, estimates);
  for (const ContextTable& table : {kLengths, kGaps, kRowEnds}) {
    smooth(table, {{std::size_t{2} * kSteps, kRooms}, {2, kSteps}, {1, 2}}, pooled, estimates);
  }
  smooth(kRepeats, {{1, kRepeats.contexts}}, pooled, estimates);
  return estimates;
}

Bytes train(std::span<char*> folders) {
  Counts pooled(kStateCount);
  for (const char* folder : folders) {
    for (const NamedRaster& image : load_images(folder)) {
      const RasterView page = image.raster.view();
      if (!page.bilevel()) throw std::runtime_error(image.name + " is not bilevel");
      add_page(page, pooled);
      add_page(reduced(page).view(), pooled);
    }
  }
  Bytes table;
  for (const double estimate : estimates_from(pooled)) table.push_back(start_state(estimate));
  return table;
}

}  // namespace
}  // namespace qcodec::edges

int main(int argc, char** argv) {
  if (argc < 3) {
    std::fputs("usage: qcodec-train-edges BILEVEL_FOLDER... OUTPUT.bin\n", stderr);
    return 2;
  }
  return qcodec::write_table(argv[argc - 1], [&] {
    return qcodec::edges::train({argv + 1, argv + argc - 1});
  });
}
