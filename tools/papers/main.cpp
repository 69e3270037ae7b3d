// Recomputes the papers' results from the product's tables and coders, as CSV files in a folder.
// plot.py draws them, and docs/papers.md discusses them.

#include <array>
#include <cmath>
#include <exception>
#include <filesystem>
#include <iostream>
#include <vector>

#include "codec/binary_coders.h"
#include "container/raw.h"
#include "imageio/os/file.h"
#include "models/bytes/model.h"
#include "tools/common/jbig_kit.h"
#include "tools/common/paper_table4.h"
#include "tools/papers/csv.h"
#include "tools/papers/estimator_theory.h"
#include "tools/papers/estimator_trials.h"
#include "tools/papers/multialphabet_study.h"

namespace qcodec::papers {
namespace {

constexpr int kMixedContexts = 32;
constexpr std::array kProbabilities = {0.5, 0.45, 0.4,  0.35, 0.3,   0.25,  0.2,  0.15,
                                       0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001};

// Calls `visit(coder, State{})` for each of the Q-Coder's estimators.
template <typename Visit>
void for_each_estimator(Visit visit) {
  visit(CoderId::q5, Q5State{});
  visit(CoderId::q6, Q6State{});
  visit(CoderId::multirate, MultirateState{});
  visit(CoderId::multirate24, Multirate24State{});
}

void write_inefficiency(const Path& folder) {
  Csv csv(folder / "inefficiency.csv", "coder,contexts,q,measured,theory");
  const auto row = [&](CoderId coder, int contexts, double q, const auto& theory) {
    const int ones = contexts == 1 ? 100000 : 3000 * kMixedContexts;
    csv.row(name(coder), contexts, q, measure_inefficiency(coder, q, contexts, ones), theory);
  };
  for_each_estimator([&]<typename State>(CoderId coder, State) {
    const Machine machine = machine_of<typename State::Rule>();
    for (const double q : kProbabilities) {
      const Equilibrium alone = single_context(machine, q);
      // With an interval register of its own, an estimator moves as if it were alone.
      const double mixed = coder == CoderId::multirate24
                               ? random_interval_rate(machine, alone.occupancy, q)
                               : random_interval(machine, q).bits_per_decision;
      row(coder, 1, q, inefficiency(alone.bits_per_decision, q));
      row(coder, kMixedContexts, q, inefficiency(mixed, q));
    }
  });
  for (const CoderId coder : {CoderId::skew, CoderId::multialphabet}) {
    for (const double q : kProbabilities) row(coder, 1, q, "");
  }
}

// Rows count down from -1 where the MPS is the wrong one.
template <typename State>
void add_occupancy(Csv& csv, CoderId coder) {
  using Rule = typename State::Rule;
  for (const double q : {0.5, 0.1, 0.0002}) {
    const auto theory = single_context(machine_of<Rule>(), q).occupancy;
    const auto measured = measure_occupancy<State>(q, q < 0.01 ? 100000000 : 2000000);
    for (int row = -Rule::kLastRow - 1; row <= Rule::kLastRow; ++row) {
      const Rule rule{row < 0 ? -1 - row : row, row < 0};
      csv.row(name(coder), q, row, Rule::kTable[rule.row].qe, measured[rule.number()],
              theory[rule.number()]);
    }
  }
}

void write_occupancy(const Path& folder) {
  Csv csv(folder / "occupancy.csv", "coder,q,row,qe,measured,theory");
  add_occupancy<Q5State>(csv, CoderId::q5);
  add_occupancy<Q6State>(csv, CoderId::q6);
}

void write_rate_counter(const Path& folder) {
  Csv csv(folder / "rate-counter.csv", "q,repeat_probability,rcr,measured,theory");
  for (const double q : {0.5, 0.1, 0.01}) {
    const RateCounterTrial trial = measure_rate_counter(q, 400000);
    const auto theory = rate_counter_distribution(trial.repeat_probability);
    for (int rate = 0; rate < kQRates; ++rate) {
      csv.row(q, trial.repeat_probability, rate, trial.distribution[rate], theory[rate]);
    }
  }
}

void write_transients(const Path& folder) {
  constexpr double kQ = 0.01;
  Csv csv(folder / "transient.csv", "coder,contexts,renormalisation,inefficiency,excess_bits,rcr");
  for_each_estimator([&]<typename State>(CoderId coder, State) {
    for (const int contexts : {1, kMixedContexts}) {
      int count = 0;
      double excess = 0;
      for (const TransientStep& step :
           measure_transient<State>(kQ, contexts, 80, 25600 / contexts)) {
        excess += step.bits - step.decisions * entropy(kQ);
        csv.row(name(coder), contexts, ++count, inefficiency(step.bits / step.decisions, kQ),
                excess, step.rate_counter);
      }
    }
  });
}

void write_table_4(const Path& folder) {
  Csv csv(folder / "table-4.csv", "coder,chart,paper,measured");
  const std::vector<Raster> charts = load_ccitt_charts();
  for (const auto& [coder, bits] : kTable4) {
    for (std::size_t i = 0; i < charts.size(); ++i) {
      csv.row(name(coder), i + 1, bits.at(i), 8 * encode_raw(charts[i].view(), coder).size());
    }
  }
}

void write_table_v(const Path& folder) {
  Csv csv(folder / "table-v.csv",
          "pm,paper_best_range,best_range,paper_at_best,at_best,paper_at_0.75,at_0.75,"
          "paper_at_0.5,at_0.5");
  for (const TableVRow& row : kTableV) {
    const double pm = row.last_probability;
    const double range = best_range(pm);
    csv.row(pm, row.best_range, range, row.at_best, excess_length(pm, range), row.at_three_quarters,
            excess_length(pm, 0.75), row.at_half, excess_length(pm, 0.5));
  }
}

void write_multialphabet(const Path& folder) {
  Csv csv(folder / "multialphabet.csv",
          "source,symbols,pm,entropy,theory,from_probabilities,from_adaptive_counts");
  const auto row = [&](const char* source, const std::vector<double>& probabilities) {
    const double bits = entropy(probabilities);
    const Efficiency measured = measure_efficiency(probabilities, 400000);
    csv.row(source, probabilities.size(), probabilities[0], bits,
            bits / (bits + excess_length(probabilities[0], 0.75)), measured.from_probabilities,
            measured.from_adaptive_counts);
  };
  for (const int symbols : {2, 3, 4, 8, 16, 32, kLargestAlphabet}) {
    row("uniform", power_law(symbols, 0));
    row("zipf", power_law(symbols, 1));
    row("square", power_law(symbols, 2));
  }
  for (int i = 1; i <= 64; ++i) row("binary", {1 - i / 128.0, i / 128.0});
}

// In bytes, given the bits of each byte's predecessor that `context_mask` selects.
double empirical_entropy(ByteView text, unsigned context_mask) {
  std::vector<std::vector<double>> counts(256, std::vector<double>(256));
  for (std::size_t i = 0; i < text.size(); ++i) {
    ++counts[i > 0 ? text[i - 1] & context_mask : 0][text[i]];
  }
  double bits = 0;
  for (std::vector<double>& context : counts) {
    const double total = normalise(context);
    if (total > 0) bits += total * entropy(context);
  }
  return bits / 8;
}

void write_bytes(const Path& folder, ByteView text) {
  Csv csv(folder / "bytes.csv", "model,coder,bytes");
  csv.row("text", "", text.size());
  csv.row("order-0 entropy", "", std::lround(empirical_entropy(text, 0)));
  csv.row("order-1 entropy", "", std::lround(empirical_entropy(text, 0xFF)));
  for (const CoderId coder : kBinaryCoders) {
    const auto row = [&](const char* model, const ByteModelSettings& settings) {
      csv.row(model, name(coder), encode_bytes(text, coder, settings).size());
    };
    row("order 0", {.max_states = 1, .run_threshold = 0});
    row("k=16", {.max_states = 16});
    row("k=50", {.max_states = 50});
    row("k=50 restart=4000", {.max_states = 50, .restart = 4000});
    row("default", {});
    row("order 1", {.promotion_count = 1, .run_threshold = 0});
  }
}

}  // namespace
}  // namespace qcodec::papers

int main(int argc, char** argv) try {
  using namespace qcodec::papers;
  if (argc != 3) {
    std::cerr << "usage: qcodec-papers TEXT_FILE OUTPUT_FOLDER\n";
    return 2;
  }
  const qcodec::FileSource text(argv[1]);
  const qcodec::Path folder = argv[2];
  std::filesystem::create_directories(folder);
  write_bytes(folder, text.read(0, text.size()));
  write_table_4(folder);
  write_table_v(folder);
  write_multialphabet(folder);
  write_occupancy(folder);
  write_rate_counter(folder);
  write_transients(folder);
  write_inefficiency(folder);
} catch (const std::exception& error) {
  std::cerr << "qcodec-papers: " << error.what() << '\n';
  return 1;
}
