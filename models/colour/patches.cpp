#include "models/colour/patches.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "codec/fixed_log.h"
#include "models/colour/prediction.h"
#include "models/raster/samples.h"

namespace qcodec::colour {

namespace {

constexpr int kLength = Patches::kLength;

using Vector = std::array<double, kMaxColours>;
using Matrix = std::array<Vector, kMaxColours>;

// A narrow plane's last column is repeated.
Patches::Patch take_patch(RasterView plane, int x, int y) {
  Patches::Patch patch;
  for (int row = 0; row < 2; ++row) {
    with_samples(plane.rows(y + row, 1), [&](auto samples) {
      std::uint16_t* const start = patch.data() + row * kLength;
      std::uint16_t* const end = std::copy_n(&samples[x], std::min(kLength, plane.width), start);
      std::fill(end, start + kLength, samples.back());
    });
  }
  return patch;
}

// A pel less the plane through its three neighbours.
int detail(const Patches::Patch& patch, int x) {
  return patch[kLength + x] - patch[kLength + x - 1] - patch[x] + patch[x - 1];
}

// A model mixes predictors. Here it takes the better of two: one for smooth patches, one for noisy.
std::int64_t patch_cost(const Patches::Patch& patch) {
  int smooth = 0;
  int noisy = 0;
  for (int x = 1; x < kLength; ++x) {
    smooth += std::abs(detail(patch, x));
    noisy += std::abs(2 * patch[kLength + x] - patch[kLength + x - 1] - patch[x]);
  }
  constexpr int kFloor = 16;  // Nothing is saved below errors of about this, in all.
  return fixed_log2(std::min(2 * smooth, noisy) + kFloor);
}

// Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
Vector solve(Matrix matrix, Vector right, std::size_t size) {
  for (std::size_t pivot = 0; pivot < size; ++pivot) {
    for (std::size_t row = 0; row < size; ++row) {
      if (row == pivot) continue;
      const double factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (std::size_t column = 0; column < size; ++column)
        matrix[row][column] -= factor * matrix[pivot][column];
      right[row] -= factor * right[pivot];
    }
  }
  for (std::size_t row = 0; row < size; ++row) right[row] /= matrix[row][row];
  return right;
}

// Least squares, with Lagrange's correction if the weights must add up to 1.
Vector least_squares(const Matrix& moments, std::size_t plane, std::span<const std::size_t> from,
                     WeightSum sum) {
  constexpr double kRidge = 1e-6;  // For planes that are flat, or equal.
  Matrix normal{};
  Vector right{};
  for (std::size_t i = 0; i < from.size(); ++i) {
    for (std::size_t j = 0; j < from.size(); ++j) normal[i][j] = moments[from[i]][from[j]];
    normal[i][i] += kRidge * (1 + normal[i][i]);
    right[i] = moments[from[i]][plane];
  }
  Vector weights = solve(normal, right, from.size());
  if (sum == WeightSum::any) return weights;
  const auto total = [&](const Vector& terms) {
    return std::accumulate(terms.begin(), terms.begin() + std::ssize(from), 0.0);
  };
  const Vector cheapest = solve(normal, {1, 1, 1}, from.size());
  const double missing = (1 - total(weights)) / total(cheapest);
  for (std::size_t i = 0; i < from.size(); ++i) weights[i] += missing * cheapest[i];
  return weights;
}

double squared_error(const Matrix& moments, std::size_t plane, std::span<const std::size_t> from,
                     const Vector& weights) {
  double error = moments[plane][plane];
  for (std::size_t i = 0; i < from.size(); ++i) {
    double term = -2 * moments[from[i]][plane];
    for (std::size_t j = 0; j < from.size(); ++j) term += weights[j] * moments[from[i]][from[j]];
    error += weights[i] * term;
  }
  return std::max(error, 0.0);
}

int rounded_weight(double weight) {
  constexpr double kMost = kMaxWeight;
  const double lifted = std::clamp(weight * kUnitWeight, -kMost, kMost) + kMost;
  return (static_cast<int>(2 * lifted) + 1) / 2 - kMaxWeight;
}

// As one row of 16-bit samples.
template <typename Byte, typename List>
RasterRef<Byte> as_row(List& patches) {
  return {{static_cast<int>(patches.size()) * 2 * kLength, 1, UINT16_MAX},
          reinterpret_cast<Byte*>(patches.data())};
}

}  // namespace

Patches::Patches(std::span<const Raster> planes, std::size_t count) : moments_(count) {
  constexpr std::uint32_t kGoldenRatio = 0x9E3779B9;  // Spreads the columns most evenly.
  const RasterShape& shape = planes[0].shape();
  const std::uint64_t columns = std::max(1, shape.width - kLength + 1);
  for (const Raster& samples : planes) {
    Plane& plane = planes_.emplace_back(Plane{std::vector<Patch>(count), shape.max_sample + 1});
    for (std::uint32_t i = 0; i < count; ++i) {
      const std::uint64_t x = columns * static_cast<std::uint32_t>(i * kGoldenRatio) >> 32;
      const std::uint64_t y = (std::uint64_t{2} * i + 1) * (shape.height - 1) / (2 * count);
      plane.patches[i] = take_patch(samples.view(), static_cast<int>(x), static_cast<int>(y));
    }
  }
  take_statistics();
}

void Patches::pack(std::span<const Levels> levels) {
  for (std::size_t plane = 0; plane < planes_.size(); ++plane) {
    if (levels[plane].empty()) continue;
    const RasterSpan samples = as_row<std::uint8_t>(planes_[plane].patches);
    pack_levels(samples, levels[plane], samples);
    planes_[plane].range = static_cast<int>(levels[plane].size());
  }
  take_statistics();
}

void Patches::take_statistics() {
  for (Plane& plane : planes_) {
    std::int64_t sum = 0;
    for (const Patch& patch : plane.patches) sum += std::accumulate(patch.begin(), patch.end(), 0);
    plane.mean = sum / std::ssize(plane.patches) / (2 * kLength);
  }
  for (std::size_t i = 0; i < moments_.size(); ++i) {
    std::array<std::array<int, kLength>, kMaxColours> details{};
    for (std::size_t one = 0; one < planes_.size(); ++one) {
      for (int x = 1; x < kLength; ++x) details[one][x] = detail(planes_[one].patches[i], x);
      for (std::size_t other = 0; other <= one; ++other) {
        std::int64_t sum = 0;
        for (int x = 0; x < kLength; ++x) sum += std::int64_t{details[one][x]} * details[other][x];
        moments_[i][one][other] = moments_[i][other][one] = static_cast<double>(sum);
      }
    }
  }
}

// Bits grow as the logarithm of the error, so each patch counts inversely to its own. Otherwise a
// few edges of ink would decide for all the paper.
Weights Patches::fit(std::size_t plane, std::span<const std::size_t> from, WeightSum sum) const {
  constexpr int kRounds = 2;
  constexpr double kLeastError = 60;  // About what rounding alone leaves in a patch.
  Vector weights{};
  std::fill_n(weights.begin(), from.size(), 1.0 / static_cast<double>(from.size()));
  for (int round = 0; round < kRounds; ++round) {
    Matrix pooled{};
    for (const Moments& moments : moments_) {
      const double say = 1 / (squared_error(moments, plane, from, weights) + kLeastError);
      for (const std::size_t i : from) {
        for (std::size_t j = 0; j < kMaxColours; ++j) pooled[i][j] += say * moments[i][j];
      }
    }
    weights = least_squares(pooled, plane, from, sum);
  }
  Weights result{};
  for (std::size_t i = 0; i < from.size(); ++i) result[from[i]] = rounded_weight(weights[i]);
  if (sum == WeightSum::one) {
    int& first = result[from[0]];
    first += kUnitWeight - std::accumulate(result.begin(), result.end(), 0);
    first = std::clamp(first, -kMaxWeight, kMaxWeight);
  }
  return result;
}

int Patches::bias(std::size_t plane, const Weights& weights) const {
  std::int64_t gap = kUnitWeight * planes_[plane].mean;
  for (std::size_t i = 0; i < planes_.size(); ++i) gap -= weights[i] * planes_[i].mean;
  gap /= kUnitWeight;
  // Without a bias, grays are predicted exactly, right up to white.
  const bool keeps_grays = std::accumulate(weights.begin(), weights.end(), 0) == kUnitWeight;
  if (keeps_grays && std::abs(gap) < planes_[plane].range / 4) gap = 0;
  return static_cast<int>(gap) * kUnitWeight + kUnitWeight / 2;
}

std::int64_t Patches::cost(std::size_t plane, const Weights& weights, VectorTarget target) const {
  std::vector<Patch> residuals = planes_[plane].patches;
  Step step{.bias = bias(plane, weights)};
  std::vector<RasterView> earlier;
  for (std::size_t i = 0; i < planes_.size(); ++i) {
    if (weights[i] == 0) continue;
    step.weights[earlier.size()] = weights[i];
    earlier.push_back(as_row<const std::uint8_t>(planes_[i].patches));
  }
  if (step.predicts()) {
    predict(step, planes_[plane].range, earlier, Direction::to_residuals,
            as_row<std::uint8_t>(residuals), target);
  }
  std::int64_t total = 0;
  for (const Patch& patch : residuals) total += patch_cost(patch);
  return total;
}

}  // namespace qcodec::colour
