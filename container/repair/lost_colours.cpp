#include "container/repair/lost_colours.h"

#include <algorithm>

#include "container/blank_page.h"
#include "container/colour/planes.h"
#include "models/raster/operations.h"

namespace qcodec {

namespace {

// Leaves the prediction alone in this step, and in those that rest on it, whose residuals would no
// longer fit.
void estimate_from(const colour::Transform& transform, std::size_t lost, int y, Page& page) {
  for (std::size_t number = lost; number < transform.size(); ++number) {
    const colour::Step& step = transform[number];
    if (!step.predicts()) continue;
    fill(page.planes[step.plane].span().rows(y, 1),
         colour::neutral_residual(step.range(page.info.shape)));
  }
}

}  // namespace

RowStates combine_colours(const PageHeader& header, std::span<const RowStates> planes, Page& page,
                          VectorTarget target, Workers& workers) {
  const colour::Transform& transform = header.transform;
  RowStates rows(header.info.shape.height, RowState::verified);
  for (std::size_t plane = 0; plane < planes.size(); ++plane) {
    const auto step = std::ranges::find(transform, static_cast<int>(plane), &colour::Step::plane);
    const bool is_predicted = step != transform.end() && step->predicts();
    for (int y = 0; y < header.info.shape.height; ++y) {
      RowState state = planes[plane][y];
      if (state == RowState::lost && is_predicted) {
        estimate_from(transform, step - transform.begin(), y, page);
        state = RowState::estimated;
      }
      rows[y] = std::max(rows[y], state);
    }
  }
  undo_transform(header, page, target, workers);
  for (int y = 0; y < header.info.shape.height; ++y) {
    for (std::size_t plane = 0; plane < planes.size() && rows[y] == RowState::lost; ++plane)
      fill(page.planes[plane].span().rows(y, 1), white_sample(page.info, plane));
  }
  return rows;
}

}  // namespace qcodec
