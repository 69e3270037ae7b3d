#include "imageio/convert/pdf_pages.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "container/wording.h"
#include "imageio/base/uncodable.h"
#include "imageio/jpeg/picture.h"
#include "imageio/pdf/copy.h"

namespace qcodec {

PdfPages::PdfPages(const PdfDocument& document, int dpi, Tones tones, Workers& workers)
    : document_(document),
      appearance_(document.contents(workers).appearance),
      dpi_(dpi),
      tones_(tones) {}

PageInfo PdfPages::info(std::size_t number) const {
  constexpr double kFinestScan = 1200;
  const pdf::ShownPage& page = appearance_.pages.at(number);
  const double dpi =
      dpi_ > 0 ? dpi_
               : std::min(pdf::scan_resolution(page).value_or(kUsualDrawingDpi), kFinestScan);
  const auto pels = [&](double inches) {
    return static_cast<int>(
        std::fmin(std::fmax(std::ceil(inches * dpi), 1), RasterShape::kMaxSide));
  };
  PageInfo info;
  info.shape = {pels(page.width), pels(page.height), 0xFF};
  const Rational resolution{static_cast<std::uint32_t>(dpi)};
  info.resolution = {resolution, resolution, ResolutionUnit::inch};
  return info;
}

Page PdfPages::page(std::size_t number, Workers& workers) const {
  const pdf::ShownPage& shown = appearance_.pages.at(number);
  try {
    const pdf::ShownImage* const image = document_.sole_image(shown, workers);
    std::optional<Page> page;
    if (image && pdf::is_plain(shown, *image)) page = own_pels(number, *image, workers);
    if (!page) return draw_page(number, workers);
    pdf::place(image->placing, page->info);
    return std::move(*page);
  } catch (const Error& error) {
    throw error.within("PDF " + page_name(number));
  }
}

std::optional<Page> PdfPages::own_pels(std::size_t number, const pdf::ShownImage& image,
                                       Workers& workers) const {
  try {
    if (!appearance_.is_encrypted()) {
      if (image.scan) return document_.read(image, workers);
      if (std::optional<Page> page = decode_jpeg(image, workers)) return page;
    }
  } catch (const Uncodable& obstacle) {
    if (obstacle.kind() == ErrorKind::limit) throw;
    // Poppler would draw a blank, as if that were the page.
    if (obstacle.kind() == ErrorKind::damaged) {
      throw Error(obstacle.kind(), "its image cannot be read (" + obstacle.cause() + ")",
                  "write a .pdf, which keeps the page as it is");
    }
  }
  if (!image.object) return std::nullopt;
  return draw_image(number, image, workers);
}

// A PDF may turn a JPEG's shades round, and has its own rule for whether inks are inverted.
std::optional<Page> PdfPages::decode_jpeg(const pdf::ShownImage& image, Workers& workers) const {
  const pdf::Stream& stream = image.stream;
  const Limits& limits = document_.reader().limits();
  const bool is_light =
      image.space == pdf::plugin::ColourSpace::gray || image.space == pdf::plugin::ColourSpace::rgb;
  if (!stream.holds_jpeg || image.has_decode || !is_light) return std::nullopt;
  const ByteSource& file = document_.restored(workers).bytes;
  if (!stream.extent.within(file.size())) return std::nullopt;
  limits.check_page_bytes(stream.extent.size);
  return jpeg::decode_picture(unwrap(file.read(stream.extent.offset, stream.extent.size),
                                     stream.filters, limits.max_recipe_bytes(), Wanted::data)
                                  .data,
                              limits);
}

// For an image that Poppler can decode, and we cannot.
Page PdfPages::draw_image(std::size_t number, const pdf::ShownImage& image,
                          Workers& workers) const {
  constexpr double kPointsPerInch = 72;
  ScratchFile file;
  pdf::copy_image(document_.restored(workers).bytes, *image.object, document_.reader().limits(),
                  file);
  Page page =
      draw(number, {file.descriptor(), 0, kPointsPerInch, image.width * image.height,
                    image.space == pdf::plugin::ColourSpace::gray ? Tones::gray : Tones::colour});
  page.notices.emplace_back("its image is decoded by pdftoppm");
  return page;
}

Page PdfPages::draw_page(std::size_t number, Workers& workers) const {
  const PageInfo wanted = info(number);
  const std::uint32_t dpi = wanted.resolution->x.numerator;
  // Poppler takes no heed of UserUnit.
  Page page = draw(number, {document_.restored(workers).descriptor, number,
                            dpi * appearance_.pages[number].user_unit,
                            static_cast<double>(wanted.shape.pels()), tones_});
  page.info.resolution = wanted.resolution;
  std::string notice =
      "not one plain image, so it is drawn by pdftoppm at " + std::to_string(dpi) + " dpi";
  if (tones_ != Tones::colour)
    notice += tones_ == Tones::gray ? ", in gray" : ", in black and white";
  page.notices.push_back(std::move(notice));
  return page;
}

Page PdfPages::draw(std::size_t number, const DrawingRequest& request) const {
  Drawing drawing = draw_with_pdftoppm(request, document_.reader().limits());
  if (!drawing.complaint.empty())
    warnings_.add(number, "it may be incomplete, as pdftoppm says: " + drawing.complaint);
  return std::move(drawing.page);
}

}  // namespace qcodec
