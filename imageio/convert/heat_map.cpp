#include "imageio/convert/heat_map.h"

#include <algorithm>
#include <cstdio>
#include <vector>

#include "imageio/opencv/plugin.h"

namespace qcodec {

namespace {

// The map should fit a screen. Single pels, bilevel ones above all, cost too unevenly to be read.
int cell_size_for(const RasterShape& shape) {
  constexpr int kMostCells = 1200;
  const int smallest = shape.bilevel() ? 4 : 2;
  return std::max(smallest, divide_up(std::max(shape.width, shape.height), kMostCells));
}

std::vector<float> bits_per_pel(const CostMap& costs, const RasterShape& shape) {
  const int size = costs.cell_size();
  std::vector<float> cells;
  for (int row = 0; row < costs.rows(); ++row) {
    const double height = std::min(size, shape.height - row * size);
    for (int column = 0; column < costs.columns(); ++column) {
      const double width = std::min(size, shape.width - column * size);
      cells.push_back(static_cast<float>(costs.bits(column, row) / (width * height)));
    }
  }
  return cells;
}

// A round figure above all but the dearest cells, which would otherwise leave the rest in the dark.
float full_scale(std::vector<float> cells) {
  constexpr float kNegligible = 0.01F;
  std::erase_if(cells, [](float cell) { return cell < kNegligible; });
  if (cells.empty()) return kNegligible;
  const auto high = cells.begin() + static_cast<std::ptrdiff_t>(cells.size() * 98 / 100);
  std::ranges::nth_element(cells, high);
  for (float decade = kNegligible;; decade *= 10) {
    for (const float step : {1.0F, 1.2F, 1.6F, 2.0F, 3.0F, 4.0F, 6.0F, 8.0F}) {
      if (!(decade * step < *high)) return decade * step;
    }
  }
}

std::string caption(const std::string& title, const PageSummary& page) {
  const RasterShape& shape = page.info.shape;
  char figures[128];
  std::snprintf(figures, sizeof figures, ": %d x %d, %s bytes, %.3g bits per pel, model ",
                shape.width, shape.height, std::to_string(page.coded_bytes).c_str(),
                8 * static_cast<double>(page.coded_bytes) / static_cast<double>(shape.pels()));
  const PlaneSummary& plane = page.planes.front();
  return (title + figures).append(name(plane.model)).append(", coder ").append(name(plane.coder));
}

}  // namespace

Bytes draw_heat_map(const Reader& reader, std::size_t page, const std::string& title,
                    Workers& workers) {
  const PageSummary summary = reader.summary(page);
  const CostMap costs = reader.measure_page(page, cell_size_for(summary.info.shape), workers);
  const std::vector<float> cells = bits_per_pel(costs, summary.info.shape);
  return plugin::draw_png({costs.columns(), costs.rows(), cells.data(), full_scale(cells),
                           caption(title, summary).c_str()});
}

}  // namespace qcodec
