#include "imageio/convert/pdf_images.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <string>

#include "container/wording.h"
#include "imageio/restore/qci_kind.h"

namespace qcodec {

namespace {

// "page 2 is", or "pages 1-3, 7 are". The numbers ascend.
std::string pages_are(const PageList& numbers) {
  std::string text = numbers.size() == 1 ? "page " : "pages ";
  for (std::size_t first = 0, end = 1; first < numbers.size(); first = end++) {
    while (end < numbers.size() && numbers[end] == numbers[end - 1] + 1) ++end;
    text.append(first > 0 ? ", " : "").append(std::to_string(numbers[first] + 1));
    if (end - first > 1) text.append("-").append(std::to_string(numbers[end - 1] + 1));
  }
  return text + (numbers.size() == 1 ? " is" : " are");
}

PageList first_pages(std::size_t count) {
  PageList list(count);
  std::iota(list.begin(), list.end(), 0);
  return list;
}

class ImageChooser {
 public:
  ImageChooser(const PdfDocument& document, Workers& workers)
      : document_(document), workers_(workers), contents_(document.contents(workers)) {}

  ImageChoice choose(const PageList& named) const {
    const pdf::Appearance& appearance = contents_.appearance;
    const std::size_t gray_count = std::min(contents_.survey.gray_scans, document_.page_count());
    if (const pdf::Flaw* const flaw = appearance.fatal_flaw()) throw flaw->error();
    if (!appearance.has_all_pages()) throw_damaged("some of the PDF's pages cannot be found");
    if (contents_.numbers.size() < document_.page_count())
      throw Error(ErrorKind::unsupported, "they cannot all be found in the source");

    std::set<std::size_t> given = shown_images(gray_count);
    ImageChoice choice{named.empty() ? PageList(given.begin(), given.end()) : named, {}, {}};
    if (named.empty() && given.size() < gray_count) {
      PageList left_out = first_pages(gray_count);
      std::erase_if(left_out, [&](std::size_t number) { return given.contains(number); });
      choice.notices.push_back(
          pages_are(left_out) +
          " left out unless `page` says otherwise: no PDF page shows a deleted "
          "page's image, a thumbnail or a mask that hides nothing");
    }
    for (const std::size_t number : named) {
      if (number >= gray_count) given.insert(number);
    }
    choice.warnings = shortcomings(given);
    return choice;
  }

 private:
  // Past all others if it has none.
  std::size_t number_of(const pdf::ShownImage& part) const {
    const auto found = contents_.numbers.find(part.stream.extent.offset);
    return found == contents_.numbers.end() ? SIZE_MAX : found->second;
  }

  std::set<std::size_t> shown_images(std::size_t end) const {
    std::set<std::size_t> shown;
    for (const pdf::ShownPage& page : contents_.appearance.pages) {
      for (const pdf::ShownImage& part : page.parts) {
        const std::size_t number = number_of(part);
        if (number < end && !shown.contains(number) && !document_.is_opaque_mask(part, workers_))
          shown.insert(number);
      }
    }
    return shown;
  }

  // An image stands for the first page that shows it.
  Notices shortcomings(std::set<std::size_t> unclaimed) const {
    const std::vector<pdf::ShownPage>& pages = contents_.appearance.pages;
    PageList missing;
    PageList partial;
    for (std::size_t number = 0; number < pages.size(); ++number) {
      std::size_t claimed = 0;
      for (const pdf::ShownImage& part : pages[number].parts)
        claimed += unclaimed.erase(number_of(part));
      if (claimed == 0) {
        missing.push_back(number);
      } else if (!document_.sole_image(pages[number], workers_)) {
        partial.push_back(number);
      }
    }
    if (missing.empty() && partial.empty()) return {};
    std::string text = "the images are not the PDF's " + counted(pages.size(), "page") + ": ";
    if (!missing.empty()) text += "PDF " + pages_are(missing) + " missing; ";
    if (!partial.empty()) text += "PDF " + pages_are(partial) + " in pieces or incomplete; ";
    return {text + "`pdf_page` gives whole pages"};
  }

  const PdfDocument& document_;
  Workers& workers_;
  const PdfDocument::Contents& contents_;
};

}  // namespace

ImageChoice choose_images(const PdfDocument& document, const PageList& named, Workers& workers) {
  ImageChoice all{named.empty() ? first_pages(document.page_count()) : named, {}, {}};
  if (!can_restore(document.reader())) return all;
  try {
    return ImageChooser(document, workers).choose(named);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::io) throw;
    all.warnings.push_back("the images could not be held against the PDF's pages (" +
                           error.cause() + "), so pages may be missing, turned or in pieces");
    return all;
  }
}

}  // namespace qcodec
