// A linear predictor for each place in an 8 x 8 block, fitted by least squares to the whole tile.
//
// Many scans were once JPEG files, whose blocks lack their finest detail: the later pels of a block
// all but follow from the earlier ones. Enlarged, interlaced and mosaic images have phases too. The
// gain lies in the smallest eigenvalues, where descent is slow, so these fits are solved exactly.

#if defined(QCODEC_GRAY_MIX_PHASE_FIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef QCODEC_GRAY_MIX_PHASE_FIT_INL_H
#undef QCODEC_GRAY_MIX_PHASE_FIT_INL_H
#else
#define QCODEC_GRAY_MIX_PHASE_FIT_INL_H
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "models/gray_mix/math.h"
#include "models/gray_mix/terms.h"
#include "models/gray_mix/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qcodec::gray_mix::HWY_NAMESPACE {

class PhaseFit {
 public:
  static constexpr int kPhases = 64;

  void start_tile() { phases_.assign(kPhases, {}); }

  int predict(const Terms& terms, int phase) {
    phase_ = &phases_[phase];
    return terms.predict(phase_->weights);
  }

  void learn(const Terms& terms, int error) {
    Phase& phase = *phase_;
    terms.normalise(error, 11 * 256, phase.batch[phase.pels % kBatch]);
    if (++phase.pels % kBatch != 0) return;
    add_batch(phase);
    // The more pels a fit rests on, the less a batch changes it.
    const unsigned batches = phase.pels / kBatch;
    if (batches % std::clamp(std::bit_floor(batches) / 2, 1U, 32U) == 0) solve(phase);
  }

 private:
  static constexpr int kSize = kNeighbourCount;
  static constexpr int kBatch = 32;
  static constexpr int kRidge = 1024;
  static constexpr int kRatioBits = 20;

  using Row = std::array<std::int32_t, kSize>;
  using Moments = std::array<Row, kSize>;

  struct alignas(64) Phase {
    Moments moments;
    Row weights;
    Matrix<kBatch, kSize> batch;
    unsigned pels;
  };

  // A batch adds less than 2^23 and fading takes 1/128, so the moments stay below 2^30.
  static void add_batch(Phase& phase) {
    PairedMatrix<kBatch, kSize> batch;
    batch.assign(phase.batch);
    for (int row = 0; row < kSize; ++row) {
      multiply<kBatch, kSize>(&batch[row], kSize, batch.data(), [&](int i, Vector sums) HWY_ATTR {
        const Vector old = load(&phase.moments[row][i]);
        store(old - hn::ShiftRight<7>(old) + round_shift_lanes<4>(sums), &phase.moments[row][i]);
      });
    }
  }

  // Goes on to the end of a vector, which is quicker: what lies above the diagonal is never used.
  static void subtract_multiple(const Row& row, int ratio, int count, Row& from) {
    for (int block = 0; block < count; block += 16) {
      for (int i = block; i < block + 16; ++i) {
        const std::int64_t multiple = round_shift(std::int64_t{ratio} * row[i], kRatioBits);
        from[i] = clamp_magnitude(from[i] - multiple, 1 << 30);
      }
    }
  }

  // Gaussian elimination on the lower triangle, last term first. The limits matter only where
  // rounding has left the matrix indefinite.
  static void solve(Phase& phase) {
    Moments moments = phase.moments;
    for (int i = 1; i < kSize; ++i) moments[i][i] += kRidge;
    for (int k = kSize - 1; k > 0; --k) {
      const Row pivot_row = moments[k];
      const int pivot = std::max(pivot_row[k], kRidge);
      for (int i = 0; i < k; ++i) {
        const int ratio =
            clamp_magnitude((std::int64_t{pivot_row[i]} << kRatioBits) / pivot, 16 << kRatioBits);
        moments[k][i] = ratio;
        subtract_multiple(pivot_row, ratio, i + 1, moments[i]);
      }
    }
    for (int k = 1; k < kSize; ++k) {
      std::int64_t sum = std::int64_t{moments[k][0]} << Terms::kWeightBits;
      for (int i = 1; i < k; ++i) sum -= std::int64_t{moments[k][i]} * phase.weights[i];
      phase.weights[k] = clamp_magnitude(round_shift(sum, kRatioBits), Terms::kMaxWeight);
    }
  }

  std::vector<Phase> phases_;
  Phase* phase_ = nullptr;
};

}  // namespace qcodec::gray_mix::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
