#include <gtest/gtest.h>

#include <cmath>

#include "codec/q_coder.h"
#include "tools/papers/estimator_theory.h"
#include "tools/papers/estimator_trials.h"
#include "tools/papers/multialphabet_study.h"

namespace qcodec::papers {
namespace {

template <typename Rule>
void expect_exact_model_holds(CoderId coder) {
  const Machine machine = machine_of<Rule>();
  for (const double q : {0.5, 0.4, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001}) {
    const double theory = inefficiency(single_context(machine, q).bits_per_decision, q);
    EXPECT_NEAR(measure_inefficiency(coder, q, 1, 100000), theory, 0.5) << name(coder) << ' ' << q;
  }
}

TEST(EstimatorTheory, SingleContextModelIsWithinHalfAPointOfMeasurement) {
  expect_exact_model_holds<Q5Rule>(CoderId::q5);
  expect_exact_model_holds<Q6Rule>(CoderId::q6);
}

TEST(EstimatorTheory, SingleContextModelPredictsOccupancy) {
  const auto theory = single_context(machine_of<Q5Rule>(), 0.1).occupancy;
  const auto measured = measure_occupancy<Q5State>(0.1, 1000000);
  for (std::size_t i = 0; i < theory.size(); ++i) EXPECT_NEAR(measured[i], theory[i], 0.004) << i;
}

// It is only an approximation, and up to a point off at larger q.
TEST(EstimatorTheory, RandomIntervalModelPredictsMixedContextsAtSmallQ) {
  for (const double q : {0.02, 0.01}) {
    const double rate = random_interval(machine_of<Q5Rule>(), q).bits_per_decision;
    EXPECT_NEAR(measure_inefficiency(CoderId::q5, q, 32, 100000), inefficiency(rate, q), 0.5) << q;
  }
}

TEST(EstimatorTheory, RateCounterModelIsFairlyGood) {
  const RateCounterTrial trial = measure_rate_counter(0.1, 100000);
  const auto theory = rate_counter_distribution(trial.repeat_probability);
  for (int rate = 0; rate < kQRates; ++rate) {
    EXPECT_NEAR(trial.distribution[rate], theory[rate], 0.05) << rate;
  }
}

TEST(EstimatorTrials, ShiftsAreTheCodersBits) {
  BitSource source(0.1);
  QEncoder<Q5State> encoder;
  ShiftCounter counter;
  Q5State coded;
  Q5State counted;
  double shifts = 0;
  for (int i = 0; i < 200000; ++i) {
    shifts += counter.code(counted, encoder.code(coded, source.next()));
    ASSERT_EQ(counted.rule().number(), coded.rule().number());
  }
  EXPECT_NEAR(8.0 * encoder.finish().size() / shifts, 1.001, 0.001);  // Stuffing and the flush.
}

TEST(EstimatorTrials, TheCoarseTableLearnsForAboutHalfTheBits) {
  const auto cost = [](const std::vector<TransientStep>& steps) {
    double bits = 0;
    for (const TransientStep& step : steps) bits += step.bits - step.decisions * entropy(0.01);
    return bits;
  };
  const double q5 = cost(measure_transient<Q5State>(0.01, 1, 30, 2000));
  const double q6 = cost(measure_transient<Q6State>(0.01, 1, 55, 2000));
  EXPECT_NEAR(q5 / q6, 0.5, 0.1);
}

TEST(MultialphabetStudy, ReproducesTableV) {
  for (const TableVRow& row : kTableV) {
    const double pm = row.last_probability;
    if (pm > 0.22) break;
    EXPECT_NEAR(excess_length(pm, best_range(pm)), row.at_best, 0.001) << pm;
    EXPECT_NEAR(excess_length(pm, 0.75), row.at_three_quarters, 0.001) << pm;
    EXPECT_NEAR(excess_length(pm, 0.5), row.at_half, 0.001) << pm;
  }
}

TEST(MultialphabetStudy, ReachesThePapersEfficiencyOnZipfSources) {
  for (const int symbols : {2, 3, 4, 8, 16, 32, kLargestAlphabet}) {
    const Efficiency efficiency = measure_efficiency(power_law(symbols, 1), 100000);
    EXPECT_GT(efficiency.from_probabilities, 0.97) << symbols;
    EXPECT_LT(efficiency.from_probabilities, 1) << symbols;
  }
}

TEST(MultialphabetStudy, IsWorstAtThreeEighths) {
  const auto efficiency = [](double p) {
    return measure_efficiency({1 - p, p}, 100000).from_probabilities;
  };
  EXPECT_NEAR(efficiency(0.375), 0.955, 0.002);
  EXPECT_GT(efficiency(0.36), 0.97);
}

}  // namespace
}  // namespace qcodec::papers
