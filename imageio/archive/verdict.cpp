#include "imageio/archive/verdict.h"

#include <utility>

#include "container/wording.h"

namespace qcodec {

void Verdicts::add(const PageVerdict& page) {
  if (runs_.empty() || runs_.back().page != page)
    runs_.push_back({runs_.empty() ? 0 : runs_.back().first + runs_.back().count, 0, page});
  ++runs_.back().count;
}

void Verdicts::revise(const std::map<std::size_t, PageVerdict>& pages) {
  for (const Run& run : std::exchange(runs_, {})) {
    for (std::size_t number = run.first; number < run.first + run.count; ++number) {
      const auto revised = pages.find(number);
      add(revised == pages.end() ? run.page : revised->second);
    }
  }
}

std::size_t Verdicts::count(Verdict verdict) const {
  std::size_t pages = 0;
  for (const Run& run : runs_) pages += run.page.verdict == verdict ? run.count : 0;
  return pages;
}

Notices Verdicts::notices() const {
  Notices lines;
  for (const auto& [first, count, page] : runs_) {
    if (page.reason.empty()) continue;
    std::string pages = count == 1 ? page_name(first) + " is"
                                   : "pages " + std::to_string(first + 1) + "-" +
                                         std::to_string(first + count) + " are";
    lines.push_back(pages.append(" carried as bytes (").append(page.reason).append(")"));
  }
  return lines;
}

}  // namespace qcodec
