// Converting a .qci that was made from a PDF.

#include <utility>

#include "imageio/convert/pdf_conversion.h"
#include "jobs/actions.h"

namespace qcodec {

void convert_pdf(Attempt& attempt, const PdfDocument& document, const Target& target) {
  const JobOptions& options = attempt.options;
  const std::vector<PageRange>& ranges = options.pdf_pages ? *options.pdf_pages : options.pages;
  const bool lacks_images = !options.pdf_pages && document.page_count() == 0;
  PdfSelection selection{.dpi = options.dpi};
  if (options.pdf_pages || lacks_images) {
    selection.unit = PdfSelection::Unit::pages;
    selection.list =
        pages_in(ranges, count_pdf_pages(document, attempt.workers), "the PDF", attempt.limits());
  } else {
    selection.list = pages_in(ranges, document.page_count(), "the file", attempt.limits());
  }
  attempt.deliver(Outcome::converted, [&](ByteStore& output) {
    PdfConversion result = convert_pdf(document, selection, target, output, attempt.workers);
    if (lacks_images) result.notices.emplace(result.notices.begin(), kPagesForImages);
    attempt.report.page_count = result.page_count;
    attempt.report.notices = std::move(result.notices);
    attempt.report.warnings = std::move(result.warnings);
  });
}

}  // namespace qcodec
