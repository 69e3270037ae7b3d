#include "imageio/convert/pdf_conversion.h"

#include <numeric>
#include <utility>

#include "imageio/base/upright.h"
#include "imageio/convert/convert.h"
#include "imageio/convert/pdf_images.h"
#include "imageio/convert/pdf_pages.h"
#include "imageio/pdf/copy.h"
#include "imageio/restore/qci_kind.h"

namespace qcodec {

namespace {

// Several formats cannot state an orientation, and many viewers ignore the others'.
class UprightPages final : public PageSource {
 public:
  explicit UprightPages(const PageSource& pages) : pages_(pages) {}

  std::size_t page_count() const override { return pages_.page_count(); }
  PageInfo info(std::size_t number) const override { return upright(pages_.info(number)); }
  std::string_view caveat() const override { return pages_.caveat(); }

  Page page(std::size_t number, Workers& workers) const override {
    Page page = pages_.page(number, workers);
    turn_upright(page);
    return page;
  }

 private:
  const PageSource& pages_;
};

PdfConversion convert_upright(const PageSource& pages, const PageList& list, const Target& target,
                              ByteStore& output, Workers& workers) {
  return {list.size(), convert(UprightPages(pages), list, target, output, workers)};
}

Tones tones_of(const Target& target) {
  if (target.extension == ".pbm") return Tones::bilevel;
  return target.extension == ".pgm" ? Tones::gray : Tones::colour;
}

PdfConversion convert_own_pages(const PdfDocument& document, PageList list, int dpi,
                                const Target& target, ByteStore& output, Workers& workers) {
  const std::size_t count = count_pdf_pages(document, workers);
  if (list.empty()) {
    list.resize(count);
    std::iota(list.begin(), list.end(), 0);
  }
  if (!can_restore(document.reader()))
    return convert_upright(document, list, target, output, workers);

  const Limits& limits = document.reader().limits();
  PdfConversion result{list.size()};
  if (target.format == Format::pdf) {
    result.notices = pdf::copy_pages(document.restored(workers).bytes, list, limits, output);
  } else {
    const PdfPages pages(document, dpi, tones_of(target), workers);
    limits.check_pels(list.size(), [&](std::size_t i) { return pages.info(list[i]).shape; });
    result = convert_upright(pages, list, target, output, workers);
    result.warnings = pages.warnings();
  }
  const pdf::plugin::DocumentEntry& tree = document.contents(workers).appearance.document;
  if (tree.stated_pages > tree.pages) {
    result.warnings.push_back("the PDF claims " + std::to_string(tree.stated_pages) +
                              " pages, of which " + std::to_string(tree.pages) + " can be found");
  }
  return result;
}

// Release 2's `pels_only` took any PDF whose images were all scans.
std::size_t count_kept_pages(const PdfDocument& document) {
  for (std::size_t number = 0; number < document.page_count(); ++number) {
    if (document.info(number).document_page != number + 1) {
      throw Error(ErrorKind::unsupported,
                  "the file holds only the PDF's images, and they are not its pages",
                  "choose images with `page`");
    }
  }
  return document.page_count();
}

}  // namespace

std::size_t count_pdf_pages(const PdfDocument& document, Workers& workers) {
  if (!can_restore(document.reader())) return count_kept_pages(document);
  const pdf::Appearance& appearance = document.contents(workers).appearance;
  if (const pdf::Flaw* const flaw = appearance.fatal_flaw(); flaw && appearance.document.pages == 0)
    throw flaw->error();
  if (appearance.pages.empty())
    throw Error(ErrorKind::unsupported, "no page can be found in the PDF", "restore it instead");
  return appearance.pages.size();
}

Page read_pdf_page(const PdfDocument& document, std::size_t number, int dpi, Workers& workers) {
  if (!can_restore(document.reader())) return UprightPages(document).page(number, workers);
  const PdfPages pages(document, dpi, Tones::colour, workers);
  Page page = UprightPages(pages).page(number, workers);
  for (std::string& warning : pages.warnings()) page.notices.push_back(std::move(warning));
  return page;
}

PdfConversion convert_pdf(const PdfDocument& document, const PdfSelection& selection,
                          const Target& target, ByteStore& output, Workers& workers) {
  if (selection.unit == PdfSelection::Unit::pages)
    return convert_own_pages(document, selection.list, selection.dpi, target, output, workers);

  ImageChoice choice = choose_images(document, selection.list, workers);
  if (choice.images.empty()) {
    PdfConversion result = convert_own_pages(document, {}, selection.dpi, target, output, workers);
    result.notices.emplace(result.notices.begin(), kPagesForImages);
    return result;
  }
  PdfConversion result = convert_upright(document, choice.images, target, output, workers);
  result.notices.insert(result.notices.end(), choice.notices.begin(), choice.notices.end());
  result.warnings = std::move(choice.warnings);
  return result;
}

}  // namespace qcodec
