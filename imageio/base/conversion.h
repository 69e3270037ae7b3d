#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "imageio/base/page_source.h"

namespace qcodec {

using PageList = std::vector<std::size_t>;  // Numbers from 0.

// Pages on their way to a new file, and what there is to say of them.
class Conversion {
 public:
  Conversion(const PageSource& its_source, PageList its_pages, Workers& its_workers);

  // Runs `prepare(number)` for each page in parallel, and `write(number, result)` in order.
  template <typename Prepare, typename Write>
  void for_each(Prepare prepare, Write write) {
    workers.in_order(
        pages.size(), [&](std::size_t i) { return prepare(pages[i]); },
        [&](std::size_t i, auto&& result) {
          write(pages[i], std::forward<decltype(result)>(result));
        });
  }

  Page page(std::size_t number) const { return source.page(number, workers); }

  // The number of the one page. Throws if there are more, which `format` cannot hold.
  std::size_t only_page(std::string_view format) const;

  // Records what was assumed, filled in or left out of a page. Any thread may call it.
  void note(std::size_t number, const std::string& text);

  // Says each thing once, however many pages it concerns.
  Notices notices() const;

  const PageSource& source;
  const PageList pages;
  Workers& workers;

 private:
  std::mutex mutex_;
  std::map<std::string, std::set<std::size_t>> notes_;
};

// Throws, saying that page `number` has a `trait` which `format` cannot hold, but `others` can.
[[noreturn]] void throw_cannot_hold(std::size_t number, const std::string& trait,
                                    std::string_view format, const std::string& others);

}  // namespace qcodec
