#include "imageio/archive/qci_pages.h"

#include <mutex>
#include <string>

#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

// The whole source, if the .qci has no pages of its own.
const ByteSource* whole_source(const Reader& reader) {
  if (reader.page_count() > 0) return nullptr;
  return reader.stored_source() ? reader.stored_source() : &reader.rest();
}

class QciPages final : public PageSource {
 public:
  explicit QciPages(const Reader& reader) : reader_(reader), format_(format_of(reader.source())) {
    if (const ByteSource* const whole = whole_source(reader)) {
      if (!format_.read) {
        throw Error(ErrorKind::unsupported,
                    "the source is carried as bytes, so it can be restored but not converted");
      }
      source_ = format_.read(*whole, reader.limits());
    }
  }

  std::size_t page_count() const override {
    return is_whole() ? source().page_count() : reader_.page_count();
  }

  PageInfo info(std::size_t number) const override {
    return is_whole() ? source().info(number) : reader_.summary(number).info;
  }

  Page page(std::size_t number, Workers& workers) const override {
    Page page = is_whole() ? Page() : reader_.decode_page(number, workers);
    try {
      return page.planes.empty() ? source().page(number, workers) : std::move(page);
    } catch (const Uncodable& obstacle) {
      throw Uncodable(page_name(number) + " is carried as bytes (" + obstacle.cause() +
                          "), so only " + std::string(format_.name) + " can hold it",
                      obstacle.kind());
    }
  }

  bool copy_tiff_page(std::size_t number, tiff::PackedPage& copy) const override {
    return format_.id == Format::tiff && source().copy_tiff_page(number, copy);
  }

 private:
  bool is_whole() const { return reader_.page_count() == 0; }

  const PageSource& source() const {
    const std::lock_guard lock(mutex_);
    if (!source_) {
      if (!format_.outline) throw Uncodable("no model suits it");
      outline_ = format_.outline(reader_);
      auto source = format_.read(*outline_, reader_.limits());
      if (source->page_count() != page_count())
        throw_damaged("the pages do not match the source's");
      source_ = std::move(source);
    }
    return *source_;
  }

  const Reader& reader_;
  const SourceFormat& format_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<ByteSource> outline_;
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

std::unique_ptr<PageSource> open_pages(const Reader& reader) {
  return std::make_unique<QciPages>(reader);
}

Description describe(const Reader& reader) {
  format_of(reader.source());  // Throws if it is too new.
  Description description{reader.source(), reader.stored_source() != nullptr, {}};
  if (const ByteSource* source = whole_source(reader)) {
    description.pages = summarise_source(*source, reader.limits());
  }
  for (std::size_t i = 0; i < reader.page_count(); ++i)
    description.pages.push_back(reader.summary(i));
  return description;
}

}  // namespace qcodec
