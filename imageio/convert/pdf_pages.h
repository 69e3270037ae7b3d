#pragma once

#include <optional>

#include "imageio/base/page_notices.h"
#include "imageio/convert/pdf_document.h"
#include "imageio/convert/pdftoppm.h"

namespace qcodec {

// For a page without a scan.
inline constexpr int kUsualDrawingDpi = 200;

// A PDF's own pages. One that is a plain image gives that image's pels, and any other is drawn.
class PdfPages final : public PageSource {
 public:
  // With a `dpi` of 0, each page is drawn at the resolution of its main scan.
  PdfPages(const PdfDocument& document, int dpi, Tones tones, Workers& workers);

  std::size_t page_count() const override { return appearance_.pages.size(); }

  // Only the size and resolution that it would be drawn at.
  PageInfo info(std::size_t number) const override;

  Page page(std::size_t number, Workers& workers) const override;

  // Of the pages so far.
  Notices warnings() const { return warnings_.lines(); }

 private:
  std::optional<Page> own_pels(std::size_t number, const pdf::ShownImage& image,
                               Workers& workers) const;
  std::optional<Page> decode_jpeg(const pdf::ShownImage& image, Workers& workers) const;
  Page draw_image(std::size_t number, const pdf::ShownImage& image, Workers& workers) const;
  Page draw_page(std::size_t number, Workers& workers) const;
  Page draw(std::size_t number, const DrawingRequest& request) const;

  const PdfDocument& document_;
  const pdf::Appearance& appearance_;
  int dpi_;
  Tones tones_;
  mutable PageNotices warnings_;
};

}  // namespace qcodec
