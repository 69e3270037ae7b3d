#include "imageio/archive/qci_pages.h"

#include <mutex>
#include <string>
#include <type_traits>

#include "container/wording.h"
#include "imageio/base/uncodable.h"
#include "imageio/restore/outline.h"
#include "imageio/restore/qci_kind.h"
#include "imageio/restore/shown_page.h"

namespace qcodec {

namespace {

// The whole source, if the .qci has no pages of its own.
const ByteSource* pageless_source(const Reader& reader) {
  return reader.page_count() == 0 ? whole_source(reader) : nullptr;
}

class QciPages final : public PageSource {
 public:
  QciPages(const Reader& reader, StreamFetcher fetch)
      : reader_(reader),
        format_(format_of(reader.source())),
        whole_(pageless_source(reader)),
        fetch_(std::move(fetch)) {
    if (is_whole()) {
      if (!format_.read) {
        throw Error(ErrorKind::unsupported,
                    "the source is carried as bytes, so it can be restored but not converted");
      }
      source_ = format_.read(*whole_, reader.limits());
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
    if (!is_coded(number)) return carried(&PageSource::page, number, workers);
    if (info(number).channels.space == ColourSpace::foreign && can_restore(reader_)) {
      try {
        return as_in_source(number, workers,
                            [&](const PageSource& pages) { return pages.page(number, workers); });
      } catch (const Uncodable& obstacle) {
        throw Uncodable(obstacle.within(page_name(number)));
      }
    }
    return reader_.decode_page(number, workers);
  }

  Page shown_page(std::size_t number, Workers& workers) const override {
    if (!is_coded(number)) return carried(&PageSource::shown_page, number, workers);
    Page shown = page(number, workers);
    finish_shown_page(reader_, shown);
    return shown;
  }

  std::string_view caveat() const override { return format_.caveat; }

  std::unique_ptr<UndecodedPage> undecoded(std::size_t number, Format form) const override {
    const bool may_be_jpeg = format_.id == Format::tiff && !is_coded(number);
    if (format_.id != form && !(form == Format::jpeg && may_be_jpeg)) return nullptr;
    if (!is_coded(number)) return source().undecoded(number, form);
    // Colour goes with its profile, and whatever else the source says of it.
    if (!info(number).channels.is_colour() || !can_restore(reader_)) return nullptr;
    Workers workers;
    return as_in_source(number, workers,
                        [&](const PageSource& pages) { return pages.undecoded(number, form); });
  }

 private:
  bool is_whole() const { return whole_ != nullptr; }
  bool is_coded(std::size_t number) const {
    return !is_whole() && !reader_.summary(number).info.is_carried();
  }

  // What counts as a PDF's scan rests on the limits and on qpdf, and an outline may hide inline
  // ones.
  bool is_found_again(std::size_t number) const {
    if (number >= source().page_count()) return false;
    const PageInfo found = source().info(number);
    const PageInfo recorded = info(number);
    return found.shape == recorded.shape &&
           (source().page_count() >= page_count() || found.document_page == recorded.document_page);
  }

  template <typename Read>
  Page carried(Read read, std::size_t number, Workers& workers) const {
    if (format_.id == Format::pdf && !is_found_again(number)) {
      throw Error(ErrorKind::unsupported, page_name(number) + " cannot be found in the source",
                  "take its PDF page with `pdf_page`, or restore the source");
    }
    try {
      return (source().*read)(number, workers);
    } catch (const Uncodable& obstacle) {
      if (obstacle.kind() == ErrorKind::limit) throw obstacle.within(page_name(number));
      if (format_.id == Format::pdf) {
        throw Uncodable(Error(ErrorKind::unsupported,
                              page_name(number) + " cannot be read (" + obstacle.cause() + ")",
                              "`pdf_page` can take its PDF page out, as it is, to a .pdf"));
      }
      throw Uncodable(page_name(number) + " is carried as bytes (" + obstacle.cause() +
                      "), so only " + std::string(format_.name) + " can hold it");
    }
  }

  // Gives `use` the source's own pages, with the bytes of this coded one made again.
  template <typename Use>
  std::invoke_result_t<Use, const PageSource&> as_in_source(std::size_t number, Workers& workers,
                                                            Use use) const {
    source();
    const std::unique_ptr<ByteSource> bytes = with_page(*outline_, reader_, number, workers);
    const auto pages = format_.read(*bytes, reader_.limits());
    if (number >= pages->page_count()) throw_damaged("the pages do not match the source's");
    return use(*pages);
  }

  const PageSource& source() const {
    const std::scoped_lock lock(mutex_);
    if (!source_) {
      if (!format_.read || !can_restore(reader_)) throw Uncodable("no model suits it");
      outline_ =
          outline(reader_, format_.has_unlisted_pages ? Pels::replayed : Pels::blank, fetch_);
      auto source = format_.read(*outline_, reader_.limits());
      // Release 1 saw fewer pages in a stack that no directory lists.
      if (format_.id != Format::pdf && source->page_count() < page_count())
        throw_damaged("the pages do not match the source's");
      check_pels(*source, reader_.limits());
      source_ = std::move(source);
    }
    return *source_;
  }

  const Reader& reader_;
  const SourceFormat& format_;
  const ByteSource* whole_;
  StreamFetcher fetch_;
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

std::unique_ptr<PageSource> open_pages(const Reader& reader, StreamFetcher fetch) {
  return std::make_unique<QciPages>(reader, std::move(fetch));
}

Description describe(const Reader& reader) {
  Description description = describe_contents(reader);
  if (const ByteSource* source = pageless_source(reader)) {
    // Restoring describes too, and must not need a plug-in.
    if (recorded_format(reader.source()) == Format::pdf) {
      description.carried = {{"nothing was coded", source->size()}};
    } else {
      description.pages = summarise_source(*source, reader.limits());
    }
  }
  return description;
}

}  // namespace qcodec
