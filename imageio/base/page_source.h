#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "container/byte_stream.h"
#include "container/options.h"
#include "container/page.h"
#include "container/reader.h"
#include "container/workers.h"

namespace qcodec {

namespace tiff {
struct PackedPage;
}

// Pages from anywhere, counted from 0 and read one at a time. Every method may be called from
// several threads at once.
class PageSource {
 public:
  virtual ~PageSource() = default;

  virtual std::size_t page_count() const = 0;

  // Decodes no pels.
  virtual PageInfo info(std::size_t number) const = 0;

  // The page has planes. One that no model suits (colour, say) throws, giving the reason.
  virtual Page page(std::size_t number, Workers& workers) const = 0;

  // Such a page as its TIFF has it, undecoded. False if there is no TIFF, or it cannot be copied.
  virtual bool copy_tiff_page(std::size_t /*number*/, tiff::PackedPage& /*copy*/) const {
    return false;
  }
};

class MemoryPages final : public PageSource {
 public:
  explicit MemoryPages(std::vector<Page> pages) : pages_(std::move(pages)) {}

  std::size_t page_count() const override { return pages_.size(); }
  PageInfo info(std::size_t number) const override { return pages_.at(number).info; }
  Page page(std::size_t number, Workers& /*workers*/) const override { return pages_.at(number); }

 private:
  std::vector<Page> pages_;
};

// The pages of a TIFF, PNG or PNM file, which must outlive the result.
std::unique_ptr<PageSource> open_image(const ByteSource& file, const Limits& limits = {});

// The pages of a .qci, including those that it holds as source bytes, wherever they can be read.
// The reader must outlive the result.
std::unique_ptr<PageSource> open_pages(const Reader& reader, const Limits& limits = {});

}  // namespace qcodec
