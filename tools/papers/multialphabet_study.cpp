#include "tools/papers/multialphabet_study.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "codec/multialphabet_coder.h"
#include "tools/papers/estimator_theory.h"
#include "tools/papers/estimator_trials.h"

namespace qcodec::papers {
namespace {

// The probabilities as counts that sum to the coder's 1.
SymbolCounts<kLargestAlphabet> as_counts(const std::vector<double>& probabilities) {
  constexpr unsigned kOne = 1U << 15;
  std::vector<unsigned> counts(probabilities.size());
  std::ranges::transform(probabilities, counts.begin(),
                         [](double p) { return std::max(1U, static_cast<unsigned>(p * kOne)); });
  *std::ranges::max_element(counts) += kOne - std::accumulate(counts.begin(), counts.end(), 0U);
  return SymbolCounts<kLargestAlphabet>(counts);
}

}  // namespace

double excess_length(double last_probability, double range) {
  const double others = 1 - last_probability;
  // The part of the mean from intervals between `from` and `to`, where shares are divided by k.
  const auto part = [&](double from, double to, double k) {
    if (from >= to) return 0.0;
    const double last_gain =
        mean_log2(from - others / k, to - others / k) - std::log2(last_probability / k);
    return (to - from) / range * (mean_log2(k * from, k * to) - last_probability * last_gain);
  };
  const double halved_below = std::clamp(others, range, 2 * range);
  return part(range, halved_below, 2) + part(halved_below, 2 * range, 1);
}

double best_range(double last_probability) {
  double best = 0.5;
  for (int step = 5000; step < 10000; ++step) {
    const double range = step / 1e4;
    if (excess_length(last_probability, range) < excess_length(last_probability, best))
      best = range;
  }
  return best;
}

std::vector<double> power_law(int symbols, double exponent) {
  std::vector<double> probabilities(symbols);
  for (int i = 0; i < symbols; ++i) probabilities[i] = std::pow(i + 1, -exponent);
  normalise(probabilities);
  return probabilities;
}

double entropy(const std::vector<double>& probabilities) {
  double bits = 0;
  for (const double p : probabilities) bits -= p > 0 ? p * std::log2(p) : 0;
  return bits;
}

Efficiency measure_efficiency(const std::vector<double>& probabilities, int length) {
  std::vector<double> bounds(probabilities.size() - 1);
  std::partial_sum(probabilities.begin(), probabilities.end() - 1, bounds.begin());
  const auto fixed_counts = as_counts(probabilities);
  AdaptiveCounts<kLargestAlphabet> adaptive_counts(static_cast<int>(probabilities.size()));

  std::mt19937_64 random;
  MultialphabetEncoder fixed;
  MultialphabetEncoder adaptive;
  double ideal_bytes = 0;
  for (int i = 0; i < length; ++i) {
    const auto symbol =
        static_cast<int>(std::ranges::lower_bound(bounds, uniform(random)) - bounds.begin());
    ideal_bytes -= std::log2(probabilities[symbol]) / 8;
    fixed.code(fixed_counts, symbol);
    adaptive.code(adaptive_counts, symbol);
  }
  return {ideal_bytes / static_cast<double>(fixed.finish().size()),
          ideal_bytes / static_cast<double>(adaptive.finish().size())};
}

}  // namespace qcodec::papers
