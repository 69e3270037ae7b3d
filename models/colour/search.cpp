// Scans are of two kinds. In those that have been through JPEG, or any other space of luminance and
// chrominance, the planes share their detail exactly, and weights that miss a sum of 1 by a few
// 256ths cost several per cent. In those straight from a sensor, each plane has noise of its own,
// and smaller weights win. So both kinds of fit are tried, beside the plain ones.

#include "models/colour/search.h"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "models/colour/patches.h"

namespace qcodec::colour {

namespace {

struct Choice {
  Weights weights{};
  std::int64_t cost = 0;
};

struct Plan {
  Transform steps;
  std::int64_t cost = INT64_MAX;
};

// A set of planes is a bit for each.
std::vector<std::size_t> members_of(unsigned set) {
  std::vector<std::size_t> members;
  for (std::size_t plane = 0; plane < kMaxColours; ++plane) {
    if ((set >> plane & 1) != 0) members.push_back(plane);
  }
  return members;
}

// The ways to predict a plane that use all of the planes `from`.
std::vector<Weights> candidates(const Patches& patches, std::size_t plane,
                                std::span<const std::size_t> from) {
  std::vector<Weights> all;
  if (from.size() <= 2) {
    Weights& mean = all.emplace_back();
    for (const std::size_t other : from) mean[other] = kUnitWeight / static_cast<int>(from.size());
  }
  if (from.size() >= 2) all.push_back(patches.fit(plane, from, WeightSum::one));
  if (!from.empty()) all.push_back(patches.fit(plane, from, WeightSum::any));
  return all;
}

// For each set of the other planes, the best way to predict `plane` from any of them.
std::vector<Choice> best_choices(const Patches& patches, std::size_t colours, std::size_t plane,
                                 VectorTarget target) {
  std::vector<Choice> best(1U << colours, {{}, INT64_MAX});
  for (unsigned set = 0; set < best.size(); ++set) {
    if ((set >> plane & 1) != 0) continue;
    const auto consider = [&](const Choice& choice) {
      if (choice.cost < best[set].cost) best[set] = choice;
    };
    const std::vector<std::size_t> from = members_of(set);
    for (const std::size_t spared : from) consider(best[set ^ 1U << spared]);
    for (const Weights& weights : candidates(patches, plane, from))
      consider({weights, patches.cost(plane, weights, target)});
  }
  return best;
}

Plan best_plan(const Patches& patches, std::size_t colours, VectorTarget target) {
  std::vector<std::vector<Choice>> choices(colours);
  for (std::size_t plane = 0; plane < colours; ++plane)
    choices[plane] = best_choices(patches, colours, plane, target);

  Plan best;
  std::vector<int> order(colours);
  std::iota(order.begin(), order.end(), 0);
  do {
    Plan plan{{}, 0};
    unsigned earlier = 0;
    for (const int plane : order) {
      const auto& [weights, cost] = choices[plane][earlier];
      Step step{.plane = plane};
      for (std::size_t i = 0; i < plan.steps.size(); ++i) step.weights[i] = weights[order[i]];
      if (step.predicts()) step.bias = patches.bias(plane, weights);
      plan.steps.push_back(step);
      plan.cost += cost;
      earlier |= 1U << plane;
    }
    if (plan.cost < best.cost) best = std::move(plan);
  } while (std::next_permutation(order.begin(), order.end()));
  return best;
}

// A plane's levels in order, if there are gaps between them. Residuals would fill those in.
Levels sparse_levels(RasterView plane) {
  Levels levels = choose_levels(plane);
  std::sort(levels.begin(), levels.end());
  const bool has_gaps = !levels.empty() && levels.back() - levels.front() >= std::ssize(levels);
  return has_gaps ? levels : Levels();
}

std::size_t patch_count(const RasterShape& shape, bool thorough) {
  constexpr std::size_t kPelsPerPatch = 4096;
  constexpr std::size_t kFewest = 32;
  constexpr std::size_t kMost = 1024;
  constexpr std::size_t kThoroughness = 16;
  const std::size_t count = std::clamp(shape.pels() / kPelsPerPatch, kFewest, kMost);
  return thorough ? kThoroughness * count : count;
}

}  // namespace

Transform choose_transform(std::span<const Raster> colours, bool thorough, VectorTarget target) {
  const RasterShape& shape = colours[0].shape();
  if (colours.size() < 2 || shape.bilevel() || shape.width < 2 || shape.height < 2) return {};
  Patches patches(colours, patch_count(shape, thorough));
  Plan plan = best_plan(patches, colours.size(), target);

  std::vector<Levels> levels;
  for (const Raster& plane : colours) levels.push_back(sparse_levels(plane.view()));
  if (!std::ranges::all_of(levels, &Levels::empty)) {
    patches.pack(levels);
    Plan packed = best_plan(patches, colours.size(), target);
    for (Step& step : packed.steps) step.levels = std::move(levels[step.plane]);
    if (packed.cost < plan.cost) plan = std::move(packed);
  }
  return std::ranges::any_of(plan.steps, &Step::predicts) ? plan.steps : Transform();
}

}  // namespace qcodec::colour
