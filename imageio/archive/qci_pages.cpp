#include "imageio/archive/qci_pages.h"

#include <mutex>
#include <string>

#include "container/wording.h"
#include "imageio/archive/restore.h"
#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

// The whole source, if the .qci has no pages of its own.
const ByteSource* whole_source(const Reader& reader) {
  if (reader.page_count() > 0 || has_recast_rest(reader)) return nullptr;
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
      check_pels(*source_, reader.limits());
    }
    reader.check_pels();
  }

  std::size_t page_count() const override {
    return is_whole() ? source().page_count() : reader_.page_count();
  }

  PageInfo info(std::size_t number) const override {
    return is_whole() ? source().info(number) : reader_.summary(number).info;
  }

  Page page(std::size_t number, Workers& workers) const override {
    return is_coded(number) ? reader_.decode_page(number, workers)
                            : carried(&PageSource::page, number, workers);
  }

  Page picture(std::size_t number, Workers& workers) const override {
    if (!is_coded(number)) return carried(&PageSource::picture, number, workers);
    Page page = reader_.decode_page(number, workers);
    finish_picture(reader_, page);
    return page;
  }

  std::string_view caveat() const override { return format_.caveat; }

  bool copy_tiff_page(std::size_t number, tiff::PackedPage& copy) const override {
    return format_.id == Format::tiff && !is_coded(number) && source().copy_tiff_page(number, copy);
  }

 private:
  bool is_whole() const { return whole_source(reader_) != nullptr; }
  bool is_coded(std::size_t number) const {
    return !is_whole() && !reader_.summary(number).info.is_carried();
  }

  template <typename Read>
  Page carried(Read read, std::size_t number, Workers& workers) const {
    // What counts as a PDF's scan rests on the limits, and on qpdf.
    if (has_recast_rest(reader_) && source().info(number).shape != info(number).shape)
      throw Error(ErrorKind::unsupported, page_name(number) + " cannot be found in the source",
                  "restore the source");
    try {
      return (source().*read)(number, workers);
    } catch (const Uncodable& obstacle) {
      if (obstacle.kind() == ErrorKind::limit) throw obstacle.within(page_name(number));
      throw Uncodable(page_name(number) + " is carried as bytes (" + obstacle.cause() +
                      "), so only " + std::string(format_.name) + " can hold it");
    }
  }

  const PageSource& source() const {
    const std::scoped_lock lock(mutex_);
    if (!source_) {
      const bool rest_has_all = reader_.rest().size() == reader_.source().size;
      if (!format_.read || !(rest_has_all || format_.outline)) throw Uncodable("no model suits it");
      if (!rest_has_all) outline_ = format_.outline(reader_);
      auto source = format_.read(rest_has_all ? reader_.rest() : *outline_, reader_.limits());
      // Release 1 saw fewer pages in a stack that no directory lists.
      if (source->page_count() < page_count()) throw_damaged("the pages do not match the source's");
      check_pels(*source, reader_.limits());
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
      summaries.push_back({Page::carried(pages->info(i)).info, {}, 0});
  } catch (const Error& error) {
    // The model `bytes` takes any file, so this need not be a sound image.
    if (error.kind() == ErrorKind::io) throw;
  }
  return summaries;
}

}  // namespace

void finish_picture(const Reader& reader, Page& page) {
  const SourceFormat& format = format_of(reader.source());
  if (format.finish_picture && can_restore(reader)) format.finish_picture(reader, page);
}

std::unique_ptr<PageSource> open_pages(const Reader& reader) {
  return std::make_unique<QciPages>(reader);
}

Description describe(const Reader& reader) {
  Description description{reader.source(), reader.stored_source() != nullptr, {}};
  description.protection = reader.protection();
  description.source.promise = promise_of(reader.source());
  if (const ByteSource* source = whole_source(reader)) {
    // Restoring describes too, and must not need a plug-in.
    if (format_of(reader.source()).tally) {
      description.carried = {{"nothing was coded", source->size()}};
    } else {
      description.pages = summarise_source(*source, reader.limits());
    }
  }
  for (std::size_t i = 0; i < reader.page_count(); ++i)
    description.pages.push_back(reader.summary(i));
  if (has_recast_rest(reader)) description.carried = format_of(reader.source()).tally(reader);
  return description;
}

}  // namespace qcodec
