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

  TemplateKind built_in() const {
    return 100 * short_runs < 13 * runs ? TemplateKind::smooth : TemplateKind::rough;
  }

  // The thresholds part the training pages' text from their halftones.
  bool dithered() const { return 100 * short_runs > 55 * runs && 100 * short_runs > 3 * pels; }
  bool crowded() const { return 100 * runs > 2 * pels; }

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

// How well the pel at an offset predicts the pels that a template does not.
struct Candidate {
  std::int64_t strength;  // In the end from 0, for no better than a guess, to 1000.
  PelOffset offset;
};

// The strongest candidates that are not in the template yet.
std::vector<Candidate> find_candidates(const PelSample& sample, const SampleContexts& contexts,
                                       std::size_t count, VectorTarget target) {
  const std::vector<std::uint64_t> masks = contexts.balanced_pels();
  std::int64_t picked = 0;
  for (const std::uint64_t mask : masks) picked += std::popcount(mask);
  const PelSample::OffsetCounts differences = sample.count_differences(masks, target);

  std::vector<Candidate> candidates(count, {-1, {}});
  for (int up = 0; up <= PelSample::kReach; ++up) {
    for (int right = -PelSample::kReach; right < PelSample::kReach; ++right) {
      const auto differing = static_cast<std::int64_t>(differences[up][right + PelSample::kReach]);
      const Candidate candidate{std::abs(2 * differing - picked), {right, up}};
      if (candidate.strength <= candidates.back().strength || !candidate.offset.valid() ||
          contexts.has(candidate.offset)) {
        continue;
      }
      candidates.pop_back();
      candidates.insert(std::ranges::upper_bound(candidates, candidate.strength, std::greater(),
                                                 &Candidate::strength),
                        candidate);
    }
  }
  // Agreement on a few pels may be chance.
  constexpr int kPriorPels = 100;
  for (Candidate& candidate : candidates)
    candidate.strength = 1000 * candidate.strength / (picked + kPriorPels);
  return candidates;
}

// What serves error diffusion, whose pattern has no period.
// clang-format off
constexpr FixedPels kNearestPels = {{
    {-1, 0}, {-2, 0}, {0, 1}, {1, 1}, {-1, 1}, {0, 2}, {2, 1}, {-2, 1},
    {1, 2}, {-1, 2}, {-3, 0}, {-2, 2}, {2, 2}, {-3, 1}, {3, 1}, {0, 3}}};
// clang-format on

SampleContexts nearest_contexts(const PelSample& sample, std::size_t count) {
  SampleContexts contexts(sample);
  for (std::size_t i = 0; i < count; ++i) contexts.add(contexts.try_pel(kNearestPels[i]));
  return contexts;
}

// Whether some pel far away says much that the nearest do not. The sample is small, since text
// pages pay for it too.
bool looks_periodic(RasterView stripe, VectorTarget target) {
  constexpr std::size_t kWords = 48;
  constexpr std::size_t kNearest = 6;
  constexpr int kMostByChance = 420;
  const PelSample sample(stripe, kWords);
  return find_candidates(sample, nearest_contexts(sample, kNearest), 1, target)[0].strength >
         kMostByChance;
}

// Adds the pel that most lowers the sample's cost, until there are `size`.
std::vector<PelOffset> search(const PelSample& sample, std::size_t size, VectorTarget target) {
  constexpr std::size_t kCandidatesTried = 2;
  SampleContexts contexts = nearest_contexts(sample, TemplatePlan::kFixedPels);
  while (contexts.pels().size() < size) {
    SampleContexts::Split best = contexts.try_pel(*std::ranges::find_if_not(
        kNearestPels, [&](PelOffset offset) { return contexts.has(offset); }));
    const PelOffset nearest = best.offset;
    best.cost -= best.cost / 64;  // The best of thousands overfits the sample.
    for (const Candidate& candidate : find_candidates(sample, contexts, kCandidatesTried, target)) {
      if (candidate.offset == nearest) continue;
      SampleContexts::Split split = contexts.try_pel(candidate.offset);
      if (split.cost < best.cost) best = std::move(split);
    }
    contexts.add(best);
  }
  return contexts.pels();
}

}  // namespace

TemplateKind choose_built_in(RasterView stripe) { return RunCensus(stripe).built_in(); }

TemplatePlan choose_template(RasterView stripe, VectorTarget target) {
  const RunCensus census(stripe);
  if (!census.dithered() && !(census.crowded() && looks_periodic(stripe, target)))
    return {census.built_in(), {}};

  // A pel joins once there have been this many runs for each context before it.
  constexpr std::size_t kRunsPerContext = 20;
  TemplatePlan plan{TemplateKind::moved, std::vector<MovedPel>(TemplatePlan::kFixedPels)};
  while (plan.moved.size() < kContextBits) {
    const int row = census.row_after(kRunsPerContext << plan.moved.size());
    if (row >= stripe.height) break;
    plan.moved.push_back({{}, row});
  }
  const std::size_t words = std::clamp<std::size_t>(stripe.pels() / 3000, 128, 768);
  const std::vector<PelOffset> pels = search(PelSample(stripe, words), plan.moved.size(), target);
  for (std::size_t i = 0; i < pels.size(); ++i) plan.moved[i].offset = pels[i];
  return plan;
}

}  // namespace qcodec
