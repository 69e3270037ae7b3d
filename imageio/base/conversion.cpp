#include "imageio/base/conversion.h"

#include <algorithm>

#include "codec/error.h"
#include "imageio/base/printable.h"

namespace qcodec {

Conversion::Conversion(const PageSource& its_source, PageList its_pages, Workers& its_workers)
    : source(its_source), pages(std::move(its_pages)), workers(its_workers) {
  if (pages.empty() || std::ranges::max(pages) >= source.page_count()) {
    throw Error(ErrorKind::invalid_argument, "no such pages",
                "the file has " + counted(source.page_count(), "page"));
  }
}

std::size_t Conversion::only_page(std::string_view format) const {
  if (pages.size() == 1) return pages.front();
  throw Error(ErrorKind::unsupported,
              std::string(format) + " holds one page, not " + std::to_string(pages.size()),
              "choose one with `page`, or write TIFF or PDF");
}

void Conversion::note(std::size_t number, const std::string& text) {
  const std::lock_guard lock(mutex_);
  notes_[text].insert(number);
}

Notices Conversion::notices() const {
  Notices lines;
  for (const auto& [text, numbers] : notes_) {
    std::string line = page_name(*numbers.begin());
    if (numbers.size() > 1) line += " and " + std::to_string(numbers.size() - 1) + " more";
    lines.push_back(line.append(": ").append(text));
  }
  return lines;
}

void throw_cannot_hold(std::size_t number, const std::string& trait, std::string_view format,
                       const std::string& others) {
  throw Error(ErrorKind::unsupported,
              page_name(number) + " " + trait + ", which " + std::string(format) + " cannot hold",
              others + " can");
}

}  // namespace qcodec
