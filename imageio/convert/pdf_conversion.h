#pragma once

// Converting a .qci that was made from a PDF. See docs/pdf.md.

#include <cstddef>

#include "imageio/base/source_format.h"
#include "imageio/convert/pdf_document.h"

namespace qcodec {

inline constexpr int kMostDrawingDpi = 9600;

inline constexpr const char* kPagesForImages =
    "there is no bilevel or gray image to give, so these are the PDF's own pages";

struct PdfSelection {
  enum class Unit { images, pages };

  Unit unit = Unit::images;
  PageList list{};  // Empty for all.
  int dpi = 0;      // For pages that have to be drawn. 0: that of their scans.
};

struct PdfConversion {
  std::size_t page_count = 0;  // Of the output.
  Notices notices{};
  Notices warnings{};  // What whoever takes the output for the document would miss.
};

// As a PDF reader counts. Throws unless they can be converted.
std::size_t count_pdf_pages(const PdfDocument& document, Workers& workers);

// One of those, upright. Any warning is among its notices.
Page read_pdf_page(const PdfDocument& document, std::size_t number, int dpi, Workers& workers);

// To the empty `output`. With no image to give, it gives the pages.
PdfConversion convert_pdf(const PdfDocument& document, const PdfSelection& selection,
                          const Target& target, ByteStore& output, Workers& workers);

}  // namespace qcodec
