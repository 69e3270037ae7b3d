// docs/format/gray-mix.md: the fits.
#pragma once

#include "tools/reference/models/gray_mix/canvas.h"

namespace reference::gray_mix {

using Terms = std::array<Int, kNeighbours>;
using Predictions = std::array<Int, 4>;

// Predictor 0's `length`, from which the others' are reckoned.
constexpr Int kLength = 2816;

struct Fit {
  explicit Fit(int size) : z(size), a(size), m(size, std::vector<Int>(size)) {}

  int z;
  std::vector<Int> a;
  std::vector<std::vector<Int>> m;
};

// Predictor 0's fit for one phase.
class PhaseFit {
 public:
  const Fit& fit() const { return fit_; }
  void learn(const Terms& u);

 private:
  void add_batch();
  void solve();

  Fit fit_{kNeighbours};
  std::vector<Terms> batch_;
  Int batches_ = 0;
};

// One of predictors 1 to 3, with its fits across the tile.
class LocalFits {
 public:
  struct Settings {
    int z;
    Int span;
    Int fade;
    int steps;
    Int pull;
  };

  LocalFits(const Settings& settings, Int w);

  Int length() const { return kLength + (log(settings_.fade) - 256 * settings_.span) / 2; }
  const Fit& fit(Int x) const { return fits_[x >> settings_.span]; }
  void prepare(Int x, Int y);
  void learn(Int x, const Terms& u);

 private:
  void inherit(Fit& fit, const Fit& left, const Fit& right);
  void descend(Fit& fit) const;

  Settings settings_;
  std::vector<Int> long_;
  std::vector<Fit> fits_;
  std::vector<Int> last_row_;  // In which each fit was used.
};

class Predictors {
 public:
  explicit Predictors(const Shape& tile);

  Predictions predict(const Pel& pel);
  void learn(const Pel& pel, Int v);

 private:
  Int prediction(const Fit& fit) const;
  Terms scaled_terms(int z, Int length, Int error) const;

  Int largest_;
  std::array<PhaseFit, 64> by_phase_;
  std::array<LocalFits, 3> local_;

  // Of the pel in hand.
  Int origin_ = 0;
  Terms t_{};
  Predictions pred_{};
};

}  // namespace reference::gray_mix
