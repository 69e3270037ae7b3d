#include "imageio/archive/encode.h"

#include <algorithm>

#include "container/writer.h"
#include "imageio/archive/encode_check.h"
#include "imageio/archive/formats.h"
#include "imageio/archive/restore.h"
#include "imageio/base/sha256.h"
#include "imageio/base/uncodable.h"

namespace qcodec {

namespace {

// A page on its way from the threads to the file. Its pels are gone by now.
struct FinishedPage {
  CodedPage coded;
  std::vector<Extent> replaced;
  std::vector<Extent> altered;
  std::string obstacle;  // Why it is carried as bytes, if it is.
};

// Pages in a row that are carried as bytes for one reason.
struct CarriedPages {
  std::string notice() const {
    const std::string pages = first == last ? page_name(first) + " is"
                                            : "pages " + std::to_string(first + 1) + "-" +
                                                  std::to_string(last + 1) + " are";
    return pages + " carried as bytes (" + reason + ")";
  }

  std::size_t first;
  std::size_t last;
  std::string reason;
};

// Writes one .qci: pages, then the rest of the source, or else the source as it is.
class Encoder {
 public:
  Encoder(const ByteSource& source, Format format, ByteStore& output, const EncodeOptions& options,
          Workers& workers)
      : source_(source), output_(output), options_(options), workers_(workers), writer_(output) {
    if (format == Format::pels) return;
    report_.source = {static_cast<std::uint8_t>(format), Promise::same_file, source.size(),
                      sha256(source)};
  }

  // A model or coder that is asked for by name is used, with no fallback.
  bool insists() const { return options_.coding.model || options_.coding.coder; }

  void add_pages(const ImageFile& file) {
    workers_.in_order(
        file.page_count(), [&](std::size_t number) { return code(file, number); },
        [&](std::size_t number, const FinishedPage& page) { add(number, page); });
  }

  void add_pels(const PageSource& pages) {
    options_.limits.check_pages(pages.page_count());
    workers_.in_order(
        pages.page_count(),
        [&](std::size_t number) {
          options_.limits.check_page_bytes(pages.info(number).shape.bytes());
          const Page page = pages.page(number, workers_);
          return FinishedPage{encode_page(number, page, {}, options_.coding, workers_), {}, {}, {}};
        },
        [&](std::size_t number, const FinishedPage& page) { add(number, page); });
  }

  bool has_coded_pages() const { return report_.coded_pages > 0; }

  void finish_with_rest(std::optional<CoderId> coder = {}) {
    const bool altered = !alterations_.pages.empty();
    Sha256Sink hash;
    for (const Extent& gap : gaps_between(std::move(replaced_), source_.size())) {
      source_.stream(gap.offset, gap.size, [&](ByteView piece) {
        if (altered) hash.write(piece);
        writer_.add_rest(piece, workers_, coder);
      });
    }
    if (altered) {
      report_.source.promise = Promise::same_image;
      report_.source.rest_sha256 = hash.finish();
    }
    writer_.finish(report_.source, workers_);
  }

  void finish_without_rest() {
    report_.source.promise = Promise::same_image;
    writer_.finish(report_.source, workers_);
  }

  // Discards whatever was written.
  void store() {
    report_.source.promise = Promise::same_file;
    report_.source.rest_sha256 = {};
    report_.coded_pages = 0;
    report_.stored = true;
    output_.clear();
    write_stored(source_, output_);
  }

  void store_if_smaller() {
    if (insists() || output_.size() < source_.size()) return;
    MemoryStore framing;
    write_stored(MemorySource({}), framing);
    if (output_.size() >= source_.size() + framing.size()) store();
  }

  EncodeReport conclude(const PageSource& pages) {
    if (options_.verify)
      check_restoration(output_, source_, pages, alterations_, options_, workers_);
    if (report_.source.promise == Promise::same_image &&
        !can_restore(Reader(output_, {options_.limits})) && source_.size() > 0) {
      report_.notices.emplace_back(
          "only the pels are kept, as OpenCV drops metadata; `exact` keeps all");
    }
    for (const CarriedPages& carried : carried_) report_.notices.push_back(carried.notice());
    report_.pages = pages.page_count();
    return std::move(report_);
  }

 private:
  FinishedPage code(const ImageFile& file, std::size_t number) const {
    ImportedPage imported;
    std::string obstacle;
    try {
      imported = file.import(number, {options_.exact, insists()});
    } catch (const Uncodable& error) {
      imported.page.info = file.info(number);
      obstacle = error.what();
    }
    return {encode_page(number, imported.page, imported.recipe, options_.coding, workers_),
            std::move(imported.replaced), std::move(imported.altered), std::move(obstacle)};
  }

  void add(std::size_t number, const FinishedPage& page) {
    writer_.add_page(page.coded);
    for (const Extent& extent : page.replaced) add_extent(replaced_, extent);
    for (const Extent& extent : page.altered) add_extent(alterations_.extents, extent);
    if (!page.altered.empty()) alterations_.pages.push_back(number);
    if (page.obstacle.empty()) {
      ++report_.coded_pages;
    } else if (!carried_.empty() && carried_.back().last + 1 == number &&
               carried_.back().reason == page.obstacle) {
      carried_.back().last = number;
    } else {
      carried_.push_back({number, number, page.obstacle});
    }
  }

  void write_stored(const ByteSource& source, ByteSink& sink) const {
    Writer writer(sink);
    writer.add_stored_source(source);
    writer.finish(report_.source, workers_);
  }

  const ByteSource& source_;
  ByteStore& output_;
  const EncodeOptions& options_;
  Workers& workers_;
  Writer writer_;
  EncodeReport report_;
  std::vector<Extent> replaced_;
  Alterations alterations_;
  std::vector<CarriedPages> carried_;
};

}  // namespace

EncodeReport encode_file(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
                         Workers& workers) {
  options.coding.validate();
  if (options.coding.model == ModelId::bytes) {
    Encoder encoder(source, sniff(source).id, output, options, workers);
    encoder.finish_with_rest(options.coding.coder);
    return encoder.conclude(MemoryPages({}));
  }
  const auto file = open_image(source, options.limits);
  Encoder encoder(source, sniff(source).id, output, options, workers);
  encoder.add_pages(*file);
  if (!encoder.has_coded_pages() && file->is_compressed()) {
    encoder.store();
  } else {
    encoder.finish_with_rest();
    encoder.store_if_smaller();
  }
  return encoder.conclude(*file);
}

EncodeReport encode_pages(const PageSource& pages, ByteStore& output, const EncodeOptions& options,
                          Workers& workers) {
  options.coding.validate();
  if (pages.page_count() == 0) throw Error(ErrorKind::invalid_argument, "there are no pages");
  const MemorySource nothing({});
  Encoder encoder(nothing, Format::pels, output, options, workers);
  encoder.add_pels(pages);
  encoder.finish_without_rest();
  return encoder.conclude(pages);
}

}  // namespace qcodec
