#pragma once

#include <string>

#include "codec/bytes.h"
#include "container/page.h"
#include "imageio/jpeg/picture.h"

namespace qcodec {

// A plane as a PDF image.
struct PdfImage {
  std::string entries;  // Of its dictionary, less /Length and /SMask.
  Bytes stream;
};

// `info` says what the plane's samples mean. They must be unsigned.
PdfImage make_pdf_image(Raster plane, const PageInfo& info);

// The red, green and blue of a colour page.
PdfImage make_pdf_colour_image(const Page& page);

// As it is, undecoded.
PdfImage make_pdf_jpeg_image(jpeg::PlainJpeg jpeg);

// PDF's samples fill 8 or 16 bits. Gray of another range is spread over those: no two samples meet,
// but they can be told again only by someone who knows the range.
bool pdf_spreads_samples(const PageInfo& info);

}  // namespace qcodec
