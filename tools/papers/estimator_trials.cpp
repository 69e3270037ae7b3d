#include "tools/papers/estimator_trials.h"

#include <cstddef>

#include "codec/binary_coders.h"

namespace qcodec::papers {
namespace {

template <BinaryCoder Encoder>
std::size_t code_size(const std::vector<int>& gaps, int contexts) {
  Encoder encoder;
  std::vector<typename Encoder::State> states(contexts, Encoder::State::from(Prior{}));
  int context = 0;
  for (const int gap : gaps) {
    if (contexts == 1) {
      code_run(encoder, states[0], false, gap, gap + 1);
      continue;
    }
    for (int i = 0; i <= gap; ++i) {
      encoder.code(states[context], i == gap);
      if (++context == contexts) context = 0;
    }
  }
  return encoder.finish().size();
}

}  // namespace

double measure_inefficiency(CoderId coder, double q, int contexts, int ones) {
  BitSource source(q);
  std::vector<int> gaps(ones);
  double ideal_bits = 0;
  for (int& gap : gaps) {
    gap = source.next_gap();
    ideal_bits -= gap * std::log2(1 - q) + std::log2(q);
  }
  const std::size_t size = with_binary_coder(coder, [&]<typename Pair>(Pair) {
    return code_size<typename Pair::Encoder>(gaps, contexts);
  });
  return 100 * (8 * static_cast<double>(size) / ideal_bits - 1);
}

RateCounterTrial measure_rate_counter(double q, int renormalisations) {
  RateCounterTrial trial{std::vector<double>(kQRates)};
  const double weight = 1.0 / renormalisations;
  BitSource source(q);
  ShiftCounter coder;
  MultirateState state;
  for (int i = 0; i < renormalisations; ++i) {
    const MultirateRule before = state.rule();
    while (coder.code(state, source.next()) == 0) {
    }
    trial.distribution[before.rate] += weight;
    if (state.rule().last_was_lps == before.last_was_lps) trial.repeat_probability += weight;
  }
  return trial;
}

}  // namespace qcodec::papers
