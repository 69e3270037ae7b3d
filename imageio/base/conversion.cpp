#include "imageio/base/conversion.h"

#include <algorithm>

#include "codec/error.h"
#include "container/wording.h"
#include "imageio/base/shades.h"

namespace qcodec {

PageList main_pages(const PageSource& source) {
  PageList main;
  PageList auxiliary;
  for (std::size_t number = 0; number < source.page_count(); ++number) {
    (source.info(number).auxiliary ? auxiliary : main).push_back(number);
  }
  return main.empty() ? auxiliary : main;
}

Conversion::Conversion(const PageSource& its_source, PageList its_pages, Workers& its_workers,
                       Aim its_aim)
    : source(its_source), pages(std::move(its_pages)), workers(its_workers), aim(its_aim) {
  if (pages.empty()) choose_pages();
  if (pages.empty() || std::ranges::max(pages) >= source.page_count()) {
    throw Error(ErrorKind::invalid_argument, "no such pages",
                "the file has " + counted(source.page_count(), "page"));
  }
}

void Conversion::choose_pages() {
  const PageList main = main_pages(source);
  for (std::size_t number = 0; number < source.page_count(); ++number) {
    if (aim == Aim::keep || std::ranges::binary_search(main, number)) {
      pages.push_back(number);
    } else {
      note(number, "a thumbnail, overview or mask is left out, unless `page` names it");
    }
  }
}

std::size_t Conversion::only_page(std::string_view format) const {
  if (pages.size() == 1) return pages.front();
  throw Error(ErrorKind::unsupported,
              std::string(format) + " holds one page, not " + std::to_string(pages.size()),
              "choose one with `page`, or write TIFF or PDF");
}

Page Conversion::page_as_marked(std::size_t number) {
  Page page = source.shown_page(number, workers);
  drop_placeholder_resolution(page);
  notices_.add(number, page);
  return page;
}

Page Conversion::page(std::size_t number) {
  Page page = page_as_marked(number);
  if (page.info.channels.space == ColourSpace::foreign) {
    throw Error(ErrorKind::unsupported, page_name(number) + " has colours of an unknown space",
                "TIFF can hold its samples");
  }
  inks_to_light(page);
  make_alpha_plain(page);
  notices_.add(number, page);
  return page;
}

Notices Conversion::notices() const {
  Notices lines = notices_.lines();
  if (!source.caveat().empty()) lines.emplace(lines.begin(), source.caveat());
  return lines;
}

void throw_cannot_hold(std::size_t number, const std::string& trait, std::string_view format,
                       const std::string& others) {
  throw Error(ErrorKind::unsupported,
              page_name(number) + " " + trait + ", which " + std::string(format) + " cannot hold",
              others + " can");
}

}  // namespace qcodec
