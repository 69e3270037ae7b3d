#include "models/colour/transform.h"

#include "models/colour/prediction.h"
#include "models/cpu/host.h"
#include "models/raster/samples.h"

namespace qcodec::colour {

namespace {

void copy_as_indices(RasterView rows, const Step& step, RasterSpan indices) {
  if (!step.levels.empty()) return pack_levels(rows, step.levels, indices);
  std::ranges::copy(rows.data(), indices.row(0));
}

// Damage may have left an index for which there is no level.
void limit_to(int largest, RasterSpan rows) {
  with_samples(rows, [largest](auto samples) {
    for (auto& sample : samples) sample = std::min<int>(sample, largest);
  });
}

}  // namespace

RasterView apply(const Transform& transform, std::span<const Raster> planes, std::size_t plane,
                 Raster& scratch, VectorTarget target) {
  const RasterView samples = planes[plane].view();
  const auto step = std::ranges::find(transform, static_cast<int>(plane), &Step::plane);
  if (step == transform.end() || (!step->predicts() && step->levels.empty())) return samples;

  scratch = Raster(samples.shape());
  prefer_huge_pages(scratch.span().row(0), samples.bytes());
  for (int y = 0; y < samples.height; y += rows_at_once(samples)) {
    const int count = std::min(rows_at_once(samples), samples.height - y);
    const RasterSpan rows = scratch.span().rows(y, count);
    copy_as_indices(samples.rows(y, count), *step, rows);
    if (!step->predicts()) continue;
    std::vector<Raster> indices;
    std::vector<RasterView> earlier;
    for (auto before = transform.begin(); before != step; ++before) {
      RasterView& input = earlier.emplace_back(planes[before->plane].view().rows(y, count));
      if (before->levels.empty()) continue;
      copy_as_indices(input, *before, indices.emplace_back(input.shape()).span());
      input = indices.back().view();
    }
    predict(*step, step->range(rows), earlier, Direction::to_residuals, rows, target);
  }
  return scratch.view();
}

void undo(const Transform& transform, std::span<Raster> planes, int first_row, int count,
          VectorTarget target) {
  std::vector<RasterView> earlier;
  for (const Step& step : transform) {
    const RasterSpan rows = planes[step.plane].span().rows(first_row, count);
    if (step.predicts()) {
      predict(step, step.range(rows), earlier, Direction::to_samples, rows, target);
    } else if (!step.levels.empty()) {
      limit_to(step.range(rows) - 1, rows);
    }
    earlier.emplace_back(rows);
  }
  for (const Step& step : transform) {
    const RasterSpan rows = planes[step.plane].span().rows(first_row, count);
    if (!step.levels.empty()) unpack_levels(rows, step.levels, rows);
  }
}

}  // namespace qcodec::colour
