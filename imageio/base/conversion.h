#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "container/byte_stream.h"
#include "imageio/base/page_notices.h"

namespace qcodec {

using PageList = std::vector<std::size_t>;  // Numbers from 0.

// All but thumbnails, overviews and masks, unless there is nothing else.
PageList main_pages(const PageSource& source);

// Where a format cannot do both: to look right, or to keep the samples' values.
enum class Aim { show, keep };

// Pages on their way to a new file, and what there is to say of them.
class Conversion {
 public:
  // With no list, the main pages are taken to show, and all to keep.
  Conversion(const PageSource& its_source, PageList its_pages, Workers& its_workers,
             Aim its_aim = Aim::show);

  // Runs `prepare(number)` for each page in parallel, and `write(number, result)` in order.
  template <typename Prepare, typename Write>
  void for_each(Prepare prepare, Write write) {
    workers.in_order(
        pages.size(), [&](std::size_t i) { return prepare(pages[i]); },
        [&](std::size_t i, auto&& result) {
          write(pages[i], std::forward<decltype(result)>(result));
        });
  }

  // It is gray or RGB, and any extra plane is plain alpha.
  Page page(std::size_t number);

  // For a format that can say what else its planes are.
  Page page_as_marked(std::size_t number);

  // The number of the one page. Throws if there are more, which `format` cannot hold.
  std::size_t only_page(std::string_view format) const;

  // Records the page's notices, once a writer has made it fit.
  void note(std::size_t number, const Page& page) { notices_.add(number, page); }

  // Records what was assumed, filled in or left out of a page. Any thread may call it.
  void note(std::size_t number, const std::string& text) { notices_.add(number, text); }

  Notices notices() const;

  const PageSource& source;
  PageList pages;
  Workers& workers;
  const Aim aim;

 private:
  void choose_pages();

  PageNotices notices_;
};

// Throws, saying that page `number` has a `trait` which `format` cannot hold, but `others` can.
[[noreturn]] void throw_cannot_hold(std::size_t number, const std::string& trait,
                                    std::string_view format, const std::string& others);

}  // namespace qcodec
