#pragma once

// Which of a PDF's images a conversion gives, and how far they fall short of its pages.

#include "imageio/base/conversion.h"
#include "imageio/convert/pdf_document.h"

namespace qcodec {

struct ImageChoice {
  PageList images;
  Notices notices;
  Notices warnings;
};

// Unless some are `named`: the bilevel and gray images that a page shows, but for masks that hide
// nothing.
ImageChoice choose_images(const PdfDocument& document, const PageList& named, Workers& workers);

}  // namespace qcodec
