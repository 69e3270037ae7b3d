#pragma once

#include <array>

#include "container/page.h"

namespace qcodec {

// The resolution of a page that gives none: a pel is then a point.
inline constexpr int kAssumedPdfDpi = 72;

// Where a page's image goes. Lengths are in units of `user_unit` points.
struct PdfLayout {
  double width = 0;
  double height = 0;
  std::array<double, 6> matrix{};  // From the image's unit square to the page, as `cm` takes it.
  double user_unit = 1;            // More only for pages beyond PDF's 200 inches.
  bool true_size = false;          // Otherwise kAssumedPdfDpi was used.
  bool has_margin = false;         // The image is smaller than a page may be.
};

PdfLayout lay_out_pdf_page(const PageInfo& info);

}  // namespace qcodec
