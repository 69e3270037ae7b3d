#include "models/bilevel/template_search.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <functional>

#include "models/bilevel/sample_contexts.h"

namespace qcodec {

namespace {

// Horizontal runs, counted on one row in kRowStep.
struct RunCensus {
  static constexpr int kRowStep = 23;
  static constexpr std::size_t kFewRuns = 10'000;  // Too few to do without trained states.

  explicit RunCensus(RasterView stripe) {
    for (int y = 0; y < stripe.height; y += kRowStep) {
      for (std::size_t i = 0; i + 8 <= stripe.row_bytes(); i += 8) {
        const std::uint64_t word = load_big_endian64(stripe.row(y) + i);
        const std::uint64_t starts = (word ^ word >> 1) << 1 >> 1;
        if (starts == 0) continue;
        runs += std::popcount(starts);
        short_runs += std::popcount(starts & (starts << 1 | starts << 2));
      }
      pels += stripe.width;
      runs_so_far.push_back(runs);
    }
  }

  // The thresholds are percentages that part the training pages.
  TemplateKind built_in() const {
    return 100 * short_runs < 13 * runs ? TemplateKind::smooth : TemplateKind::rough;
  }

  bool dithered() const { return 100 * short_runs > 28 * runs && all_runs() > kFewRuns; }
  bool crowded() const { return 100 * runs > 2 * pels; }

  std::size_t all_runs() const { return kRowStep * runs; }

  // The row by which there have been `count` runs, or one past the last.
  int row_after(std::size_t count) const {
    return kRowStep *
           (std::ranges::lower_bound(runs_so_far, count / kRowStep) - runs_so_far.begin());
  }

  std::size_t pels = 0;
  std::size_t runs = 0;
  std::size_t short_runs = 0;  // Of one or two pels.
  std::vector<std::size_t> runs_so_far;
};

// clang-format off
constexpr std::array<PelOffset, 38> kNearestPels = {{
    {-1, 0}, {-2, 0}, {0, 1}, {1, 1}, {-1, 1}, {0, 2}, {2, 1}, {-2, 1}, {1, 2}, {-1, 2},
    {-2, 2}, {2, 2}, {-3, 0}, {0, 3}, {-3, 1}, {3, 1}, {-1, 3}, {1, 3}, {-3, 2}, {3, 2},
    {-2, 3}, {2, 3}, {-4, 0}, {0, 4}, {-4, 1}, {4, 1}, {-1, 4}, {1, 4}, {-3, 3}, {3, 3},
    {-4, 2}, {4, 2}, {-2, 4}, {2, 4}, {-5, 0}, {0, 5}, {-4, 3}, {4, 3}}};
// clang-format on
constexpr std::size_t kInnerPels = 6;  // Where there is no period, these are always of use.

SampleContexts nearest_contexts(const PelSample& sample, std::size_t count, VectorTarget target) {
  SampleContexts contexts(sample, target);
  for (std::size_t i = 0; i < count; ++i) contexts.add(kNearestPels[i]);
  return contexts;
}

// How well the pel at an offset predicts the pels that a template does not.
struct Correlation {
  std::int64_t strength;  // In the end from 0, for no better than a guess, to 1000.
  PelOffset offset;
};

// The strongest correlations, but for those of the offsets that are `known`.
std::vector<Correlation> correlate(const PelSample& sample, const SampleContexts& contexts,
                                   std::span<const PelOffset> known, std::size_t count,
                                   VectorTarget target) {
  const std::vector<std::uint64_t> masks = contexts.balanced_pels();
  std::int64_t picked = 0;
  for (const std::uint64_t mask : masks) picked += std::popcount(mask);
  const PelSample::OffsetCounts differences = sample.count_differences(masks, target);

  std::vector<Correlation> best(count, {-1, {}});
  for (int up = 0; up <= PelSample::kReach; ++up) {
    for (int right = -PelSample::kReach; right < PelSample::kReach; ++right) {
      const auto differing = static_cast<std::int64_t>(differences[up][right + PelSample::kReach]);
      const Correlation found{std::abs(2 * differing - picked), {right, up}};
      if (found.strength <= best.back().strength || !found.offset.valid() ||
          contexts.has(found.offset) || std::ranges::count(known, found.offset) != 0) {
        continue;
      }
      best.pop_back();
      best.insert(
          std::ranges::upper_bound(best, found.strength, std::greater(), &Correlation::strength),
          found);
    }
  }
  // Agreement on a few pels may be chance.
  constexpr int kPriorPels = 100;
  for (Correlation& each : best) each.strength = 1000 * each.strength / (picked + kPriorPels);
  return best;
}

// Whether some pel far away says much that the nearest do not. The sample is small, since text
// pages pay for it too.
bool looks_periodic(RasterView stripe, VectorTarget target) {
  constexpr std::size_t kWords = 48;
  constexpr int kMostByChance = 420;
  const PelSample sample(stripe, kWords);
  const SampleContexts contexts = nearest_contexts(sample, kInnerPels, target);
  return correlate(sample, contexts, {}, 1, target)[0].strength > kMostByChance;
}

// The nearest pels serve error diffusion, and those that correlate serve a screen.
SampleContexts::Candidates candidates_for(const PelSample& sample, const SampleContexts& contexts,
                                          VectorTarget target) {
  constexpr std::size_t kNear = 22;
  static_assert(kNear + kContextBits <= kNearestPels.size());
  SampleContexts::Candidates candidates;
  std::size_t count = 0;
  for (const PelOffset offset : kNearestPels) {
    if (count < kNear && !contexts.has(offset)) candidates[count++] = offset;
  }
  for (const Correlation& found : correlate(sample, contexts, std::span(candidates).first(kNear),
                                            candidates.size() - kNear, target)) {
    candidates[count++] = found.offset;
  }
  return candidates;
}

// The best of many candidates overfits the sample, the more so in many contexts. So distance counts
// as a cost, up to a radius of 5.
int distance_cost(PelOffset offset, std::size_t template_size) {
  const int squared = std::min(offset.right * offset.right + offset.up * offset.up, 5 * 5);
  return squared * static_cast<int>(template_size) * (SampleContexts::kBit / 2);
}

// Starts from the `nearest`, and adds the pel that most lowers the sample's cost, until there are
// `size`.
std::vector<PelOffset> search(const PelSample& sample, std::size_t nearest, std::size_t size,
                              VectorTarget target) {
  constexpr std::size_t kNewCandidatesAt = 10;  // From here on trials are slow, and give two pels.
  SampleContexts contexts = nearest_contexts(sample, std::min(size, nearest), target);
  SampleContexts::Candidates candidates;
  SampleContexts::Costs costs;
  for (std::size_t count = nearest; count < size; ++count) {
    if (count == nearest || count == kInnerPels || count == kNewCandidatesAt) {
      candidates = candidates_for(sample, contexts, target);
      contexts.set_candidates(candidates);
    }
    if (count < kNewCandidatesAt || count % 2 == 0) {
      costs = contexts.try_candidates();
      for (std::size_t i = 0; i < costs.size(); ++i) {
        costs[i] = contexts.has(candidates[i]) ? INT32_MAX
                                               : costs[i] + distance_cost(candidates[i], count);
      }
    }
    auto* const best = std::ranges::min_element(costs);
    contexts.add(candidates[best - costs.begin()]);
    *best = INT32_MAX;
  }
  return contexts.pels();
}

// A pel joins once the contexts before it have had time to learn. But a state that is copied to
// many contexts misleads most of them, so the pels that would join early are there from the start.
struct Pace {
  std::size_t runs_per_context;
  std::size_t most_at_start;
  std::size_t early;  // Within one part in so many of the stripe's runs.
};
constexpr Pace kScreenPace = {20, 10, 64};
constexpr Pace kDiffusionPace = {6, 10, 4};
constexpr Pace kFastDiffusionPace = {3, 13, 4};

std::vector<MovedPel> schedule(const RunCensus& census, int height, const Pace& pace) {
  std::vector<MovedPel> pels(TemplatePlan::kFixedPels);
  while (pels.size() < kContextBits) {
    const std::size_t runs = pace.runs_per_context << pels.size();
    const int row = census.row_after(runs);
    if (row >= height) break;
    const bool at_start = pels.size() < pace.most_at_start && pace.early * runs < census.all_runs();
    pels.push_back({{}, at_start ? 0 : row});
  }
  return pels;
}

}  // namespace

TemplateKind choose_built_in(RasterView stripe) { return RunCensus(stripe).built_in(); }

TemplatePlan choose_template(RasterView stripe, TemplateKind moved_kind, VectorTarget target) {
  const RunCensus census(stripe);
  const bool periodic = census.crowded() && looks_periodic(stripe, target);
  if (!periodic && !census.dithered()) return {census.built_in(), {}};

  const Pace& diffusion = moved_kind == TemplateKind::moved ? kDiffusionPace : kFastDiffusionPace;
  TemplatePlan plan{moved_kind,
                    schedule(census, stripe.height, periodic ? kScreenPace : diffusion)};
  // The search then takes about as long as the coding.
  constexpr std::size_t kRunsPerWord = 200;
  constexpr std::size_t kFewestWords = 128;
  constexpr std::size_t kMostWords = 640;
  static_assert(kMostWords <= SampleContexts::kMaxWords);
  const std::size_t words = std::clamp(census.all_runs() / kRunsPerWord, kFewestWords, kMostWords);
  const std::vector<PelOffset> pels =
      search(PelSample(stripe, words), periodic ? TemplatePlan::kFixedPels : kInnerPels,
             plan.moved.size(), target);
  for (std::size_t i = 0; i < pels.size(); ++i) plan.moved[i].offset = pels[i];
  return plan;
}

}  // namespace qcodec
