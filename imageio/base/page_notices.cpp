#include "imageio/base/page_notices.h"

#include "container/wording.h"

namespace qcodec {

void PageNotices::add(std::size_t number, const std::string& text) {
  const std::scoped_lock lock(mutex_);
  pages_[text].insert(number);
}

void PageNotices::add(std::size_t number, const Page& page) {
  for (const std::string& text : page.notices) add(number, text);
  if (page.info.bad_rows > 0) {
    add(number,
        counted(page.info.bad_rows, "bad row") + " in the source, shown as far as the data allows");
  }
}

Notices PageNotices::lines() const {
  Notices lines;
  for (const auto& [text, numbers] : pages_) {
    std::string line = page_name(*numbers.begin());
    if (numbers.size() > 1) line += " and " + std::to_string(numbers.size() - 1) + " more";
    lines.push_back(line.append(": ").append(text));
  }
  return lines;
}

}  // namespace qcodec
