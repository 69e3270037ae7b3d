#include "imageio/pdf/layout.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace qcodec {
namespace {

constexpr double kPointsPerInch = 72;
constexpr double kLargestSide = 14400;  // In user units.
constexpr double kLargestUserUnit = 75000;
constexpr double kSmallestSide = 3;      // Likewise.
constexpr double kSmallestImage = 0.01;  // In points. Below it, too few digits are written.

struct Size {
  double width;
  double height;
};

// The matrices of TIFF's eight orientations, for a page of 1 by 1. Row 0 is the top of PDF's
// square.
constexpr std::array<std::array<double, 6>, 8> kOrientations = {{
    {1, 0, 0, 1, 0, 0},
    {-1, 0, 0, 1, 1, 0},
    {-1, 0, 0, -1, 1, 1},
    {1, 0, 0, -1, 0, 1},
    {0, -1, -1, 0, 1, 1},
    {0, -1, 1, 0, 0, 1},
    {0, 1, 1, 0, 0, 0},
    {0, 1, -1, 0, 1, 0},
}};

double inches_in(ResolutionUnit unit) {
  if (unit == ResolutionUnit::centimetre) return 1 / 2.54;
  return unit == ResolutionUnit::metre ? 100 / 2.54 : 1;
}

// In points, if the resolution gives a size that PDF can state. Without a unit, the finer of the
// two directions is taken to have kAssumedPdfDpi.
std::optional<Size> size_by_resolution(const PageInfo& info) {
  if (!info.resolution) return std::nullopt;
  const auto& [x, y, unit] = *info.resolution;
  if (x.numerator == 0 || y.numerator == 0 || x.denominator == 0 || y.denominator == 0) {
    return std::nullopt;
  }
  const Size pel = {static_cast<double>(x.denominator) / x.numerator,
                    static_cast<double>(y.denominator) / y.numerator};
  const double inches = unit == ResolutionUnit::none
                            ? 1 / (kAssumedPdfDpi * std::min(pel.width, pel.height))
                            : inches_in(unit);
  const Size size = {info.shape.width * pel.width * inches * kPointsPerInch,
                     info.shape.height * pel.height * inches * kPointsPerInch};
  const auto [shorter, longer] = std::minmax(size.width, size.height);
  if (shorter < kSmallestImage || longer > kLargestSide * kLargestUserUnit) return std::nullopt;
  return size;
}

}  // namespace

PdfLayout lay_out_pdf_page(const PageInfo& info) {
  constexpr double kAssumedPel = kPointsPerInch / kAssumedPdfDpi;
  const std::optional<Size> stated = size_by_resolution(info);
  Size size =
      stated.value_or(Size{info.shape.width * kAssumedPel, info.shape.height * kAssumedPel});
  if (info.orientation >= 5) std::swap(size.width, size.height);

  PdfLayout layout;
  layout.true_size = stated && info.resolution && info.resolution->unit != ResolutionUnit::none;
  layout.user_unit = std::ceil(std::max(size.width, size.height) / kLargestSide);
  layout.width = size.width / layout.user_unit;
  layout.height = size.height / layout.user_unit;
  layout.matrix = kOrientations.at(info.orientation - 1);
  for (int i = 0; i < 6; ++i) layout.matrix[i] *= i % 2 == 0 ? layout.width : layout.height;

  // The image keeps its size, at the top left.
  layout.has_margin = std::min(layout.width, layout.height) < kSmallestSide;
  layout.matrix[5] += std::max(kSmallestSide - layout.height, 0.0);
  layout.width = std::max(layout.width, kSmallestSide);
  layout.height = std::max(layout.height, kSmallestSide);
  return layout;
}

}  // namespace qcodec
