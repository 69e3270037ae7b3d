// The pages of a .qci. Those that it holds as source bytes are read from the source's own format.

#include <mutex>
#include <string>

#include "imageio/archive/describe.h"
#include "imageio/base/image_file.h"
#include "imageio/streams/rest_view.h"

namespace qcodec {

namespace {

// The whole source, if the .qci has no pages of its own.
const ByteSource* whole_source(const Reader& reader) {
  if (reader.page_count() > 0) return nullptr;
  return reader.stored_source() ? reader.stored_source() : &reader.rest();
}

class QciPages final : public PageSource {
 public:
  QciPages(const Reader& reader, const Limits& limits) : reader_(reader), limits_(limits) {}

  std::size_t page_count() const override { return reader_.page_count(); }
  PageInfo info(std::size_t number) const override { return reader_.summary(number).info; }

  Page page(std::size_t number, Workers& workers) const override {
    Page page = reader_.decode_page(number, workers);
    if (!page.planes.empty()) return page;
    if (format() != Format::tiff) throw_carried(number, "no model suits it", format());
    return source().page(number, workers);
  }

  bool copy_tiff_page(std::size_t number, tiff::PackedPage& copy) const override {
    return format() == Format::tiff && source().copy_tiff_page(number, copy);
  }

 private:
  Format format() const { return static_cast<Format>(reader_.source().format); }

  // The directories are all in the rest, and so are the strips of any page that was not coded.
  const PageSource& source() const {
    const std::lock_guard lock(mutex_);
    if (!source_) {
      view_ = std::make_unique<RestView>(reader_);
      auto tiff = open_tiff(*view_, limits_);
      if (tiff->page_count() != page_count()) throw_damaged("the pages do not match the source's");
      source_ = std::move(tiff);
    }
    return *source_;
  }

  const Reader& reader_;
  Limits limits_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<RestView> view_;
  mutable std::unique_ptr<PageSource> source_;
};

std::vector<PageSummary> summarise_source(const ByteSource& source, const Limits& limits) {
  std::vector<PageSummary> summaries;
  try {
    const auto pages = open_image(source, limits);
    for (std::size_t i = 0; i < pages->page_count(); ++i)
      summaries.push_back({pages->info(i), {}, 0});
  } catch (const Error& error) {
    // The model `bytes` takes any file, so this need not be a sound image.
    if (error.kind() == ErrorKind::io) throw;
  }
  return summaries;
}

}  // namespace

std::unique_ptr<PageSource> open_pages(const Reader& reader, const Limits& limits) {
  const ByteSource* source = whole_source(reader);
  if (!source) return std::make_unique<QciPages>(reader, limits);
  if (!is_native(sniff(*source))) {
    throw Error(ErrorKind::unsupported,
                "the source is carried as bytes, so it can be restored but not converted");
  }
  return open_image(*source, limits);
}

Description describe(const Reader& reader, const Limits& limits) {
  Description description;
  description.source = reader.source();
  description.format = static_cast<Format>(reader.source().format);
  description.stored = reader.stored_source() != nullptr;
  if (const ByteSource* source = whole_source(reader)) {
    description.pages = summarise_source(*source, limits);
  }
  for (std::size_t i = 0; i < reader.page_count(); ++i) {
    description.pages.push_back(reader.summary(i));
  }
  return description;
}

}  // namespace qcodec
