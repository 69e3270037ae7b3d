#include "tools/reference/models/gray_mix/fits.h"

namespace reference::gray_mix {
namespace {

constexpr Int squared_distance(Step a, Step b) {
  return (a.dx - b.dx) * (a.dx - b.dx) + (a.dy - b.dy) * (a.dy - b.dy);
}

constexpr auto kParent = [] {
  std::array<int, kNeighbours> parent = {};
  for (int i = 1; i < kNeighbours; ++i) {
    for (int k = 1; k < i; ++k) {
      if (squared_distance(kSteps[i], kSteps[k]) < squared_distance(kSteps[i], kSteps[parent[i]]))
        parent[i] = k;
    }
  }
  return parent;
}();

constexpr auto kTermScale = [] {
  Terms scale = {};
  for (int i = 1; i < kNeighbours; ++i)
    scale[i] = pow(1536 - log(squared_distance(kSteps[i], {})) / 3);
  return scale;
}();

}  // namespace

void PhaseFit::learn(const Terms& u) {
  batch_.push_back(u);
  if (batch_.size() < 32) return;
  add_batch();
  batch_.clear();
  ++batches_;
  if (batches_ % clamp(two_to(bit_length(batches_) - 1) / 2, 1, 32) == 0) solve();
}

// The moments are symmetric, and solve() reads only those with k <= i.
void PhaseFit::add_batch() {
  for (int i = 0; i < kNeighbours; ++i) {
    for (int k = 0; k <= i; ++k) {
      Int sum = 0;
      for (const Terms& u : batch_) sum += u[i] * u[k];
      fit_.m[i][k] += rs(sum, 4) - (fit_.m[i][k] >> 7);
    }
  }
}

void PhaseFit::solve() {
  auto a = fit_.m;
  for (int i = 1; i < kNeighbours; ++i) a[i][i] += 1024;

  Terms r[kNeighbours] = {};
  for (int k = kNeighbours - 1; k >= 1; --k) {
    for (int i = 0; i < k; ++i) {
      r[k][i] = lim(a[k][i] * two_to(20) / max(a[k][k], 1024), two_to(24));
      for (int m = 0; m <= i; ++m) a[i][m] = lim(a[i][m] - rs(r[k][i] * a[k][m], 20), two_to(30));
    }
  }
  for (int k = 1; k < kNeighbours; ++k) {
    Int sum = r[k][0] * 4096;
    for (int i = 1; i < k; ++i) sum -= r[k][i] * fit_.a[i];
    fit_.a[k] = lim(rs(sum, 20), 16383);
  }
}

LocalFits::LocalFits(const Settings& settings, Int w)
    : settings_(settings),
      long_(settings.z),
      fits_(ceil_div(w, two_to(settings.span)), Fit(settings.z)),
      last_row_(fits_.size(), -1) {}

void LocalFits::prepare(Int x, Int y) {
  const Int i = x >> settings_.span;
  if (last_row_[i] != y) {
    inherit(fits_[i], fits_[max(i - 1, 0)], fits_[min(i + 1, std::ssize(fits_) - 1)]);
    last_row_[i] = y;
  }
  descend(fits_[i]);
}

void LocalFits::inherit(Fit& fit, const Fit& left, const Fit& right) {
  const Int keep = 256 - settings_.fade;
  for (int i = 0; i < fit.z; ++i) {
    for (int k = 0; k < fit.z; ++k) {
      fit.m[i][k] = mul(left.m[i][k], 48 * keep) + mul(fit.m[i][k], 56 * keep) +
                    mul(right.m[i][k], 24 * keep);
    }
    const Int blend = rs(2 * left.a[i] + fit.a[i] + right.a[i], 2);
    const Int gap = rs(long_[i], 8) - blend;
    fit.a[i] = blend + rs(gap, settings_.pull);
    long_[i] -= gap;
  }
}

void LocalFits::descend(Fit& fit) const {
  Terms speed = {};
  for (int step = 0; step < settings_.steps; ++step) {
    for (int k = 0; k < fit.z; ++k) {
      const std::vector<Int>& m = fit.m[k];  // Row k is also column k.
      Int slope = -4096 * m[0];
      for (int i = 1; i < fit.z; ++i) slope += fit.a[i] * m[i];
      speed[k] -= rs(speed[k], 2) + rs(slope, 14);
    }
    for (int k = 0; k < fit.z; ++k) fit.a[k] = lim(fit.a[k] + speed[k], 16383);
  }
}

void LocalFits::learn(Int x, const Terms& u) {
  Fit& fit = fits_[x >> settings_.span];
  for (int i = 0; i < fit.z; ++i) {
    for (int k = 0; k < fit.z; ++k) fit.m[i][k] += mul(u[i], u[k]);
  }
}

Predictors::Predictors(const Shape& tile)
    : largest_(tile.largest),
      local_{LocalFits({.z = 32, .span = 3, .fade = 20, .steps = 1, .pull = 6}, tile.width),
             LocalFits({.z = 16, .span = 2, .fade = 36, .steps = 2, .pull = 4}, tile.width),
             LocalFits({.z = 16, .span = 1, .fade = 80, .steps = 5, .pull = 3}, tile.width)} {}

Predictions Predictors::predict(const Pel& pel) {
  origin_ = 32 * (pel.n[kW] + pel.n[kN]);
  for (int i = 1; i < kNeighbours; ++i) t_[i] = (pel.n[i] - pel.n[kParent[i]]) * kTermScale[i];

  pred_[0] = prediction(by_phase_[pel.phase()].fit());
  for (int j = 1; j < 4; ++j) {
    LocalFits& local = local_[j - 1];
    local.prepare(pel.x, pel.y);
    pred_[j] = prediction(local.fit(pel.x));
  }
  return pred_;
}

Int Predictors::prediction(const Fit& fit) const {
  Int sum = 0;
  for (int i = 1; i < fit.z; ++i) sum += t_[i] * fit.a[i];
  return clamp(origin_ + rs(sum, 12), 0, 64 * largest_);
}

void Predictors::learn(const Pel& pel, Int v) {
  t_[0] = 64 * v - origin_;
  by_phase_[pel.phase()].learn(scaled_terms(kNeighbours, kLength, 64 * v - pred_[0]));
  for (int j = 1; j < 4; ++j) {
    LocalFits& local = local_[j - 1];
    local.learn(pel.x, scaled_terms(local.fit(pel.x).z, local.length(), 64 * v - pred_[j]));
  }
}

Terms Predictors::scaled_terms(int z, Int length, Int error) const {
  Int energy = two_to(17) + 8 * error * error;
  for (int i = 0; i < z; ++i) energy += t_[i] * t_[i];
  const Int factor = pow(length - log(energy) / 2 + 6136);
  Terms u = {};
  for (int i = 0; i < z; ++i) u[i] = rs(t_[i] * factor, 24);
  return u;
}

}  // namespace reference::gray_mix
