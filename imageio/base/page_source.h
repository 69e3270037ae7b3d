#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <memory>
#include "container/options.h"
#include "container/page.h"
#include "container/workers.h"
#include "imageio/base/format.h"

namespace qcodec {

using Notices = std::vector<std::string>;

// A page as its source has it, for a writer that can take it so. Each subclass names the one Format
// whose form it is, as `kForm`.
struct UndecodedPage {
  virtual ~UndecodedPage() = default;
};

// Pages from anywhere, counted from 0 and read one at a time. Every method may be called from
// several threads at once.
class PageSource {
 public:
  virtual ~PageSource() = default;

  virtual std::size_t page_count() const = 0;

  // Decodes no pels.
  virtual PageInfo info(std::size_t number) const = 0;

  // The page has planes, which may be colours. Throws Uncodable if they cannot be read.
  virtual Page page(std::size_t number, Workers& workers) const = 0;

  // The page as it is to be shown, with what the source says of it beyond its samples.
  virtual Page shown_page(std::size_t number, Workers& workers) const {
    return page(number, workers);
  }

  // What whoever converts the pages must be told of them all, if anything.
  virtual std::string_view caveat() const { return {}; }

  // Null unless the page is carried or in colour, and can be had in that form.
  virtual std::unique_ptr<UndecodedPage> undecoded(std::size_t /*number*/, Format /*form*/) const {
    return nullptr;
  }

  template <typename Form>
  std::unique_ptr<Form> undecoded_as(std::size_t number) const {
    return std::unique_ptr<Form>(static_cast<Form*>(undecoded(number, Form::kForm).release()));
  }
};

// Throws if the pages together have more pels than the limit.
inline void check_pels(const PageSource& pages, const Limits& limits) {
  limits.check_pels(pages.page_count(), [&](std::size_t page) { return pages.info(page).shape; });
}

class MemoryPages final : public PageSource {
 public:
  explicit MemoryPages(std::vector<Page> pages) : pages_(std::move(pages)) {}

  std::size_t page_count() const override { return pages_.size(); }
  PageInfo info(std::size_t number) const override { return pages_.at(number).info; }
  Page page(std::size_t number, Workers& /*workers*/) const override { return pages_.at(number); }

 private:
  std::vector<Page> pages_;
};

}  // namespace qcodec
