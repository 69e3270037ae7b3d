#include "imageio/convert/convert.h"

#include <algorithm>

#include "imageio/archive/restore.h"
#include "imageio/opencv/formats.h"
#include "imageio/pdf/writer.h"

namespace qcodec {

namespace {

// A damaged signature is left for the reader to complain about.
const ByteSource& expect_qci(const ByteSource& file) {
  const Format format = sniff(file);
  if (file.size() == 0 || (format != Format::qci && format != Format::bytes)) {
    throw_wrong_format(file, "a .qci");
  }
  return file;
}

}  // namespace

EncodeReport encode_any(const ByteSource& source, ByteStore& output, const EncodeOptions& options,
                        Workers& workers) {
  if (!is_imported(sniff(source)) || options.coding.model == ModelId::bytes) {
    return encode_file(source, output, options, workers);
  }
  std::vector<Page> pages;
  if (auto page = import_page(source, options.limits, ImportFor::restoring)) {
    pages.push_back(std::move(*page));
  }
  EncodeReport report =
      encode_imported(source, MemoryPages(std::move(pages)), output, options, workers);
  if (report.pages == 0) {
    report.notices.emplace_back("the file is carried as bytes (it is not plain gray to OpenCV)");
  } else if (report.source.promise == Promise::same_image) {
    report.notices.emplace_back(
        "only the pels are kept, as OpenCV drops metadata; --exact keeps all");
  }
  report.pages = 1;
  return report;
}

std::unique_ptr<PageSource> open_any_image(const ByteSource& file, const Limits& limits) {
  if (!is_imported(sniff(file))) return open_image(file, limits);
  std::optional<Page> page = import_page(file, limits, ImportFor::reading);
  if (!page) {
    throw Error(
        ErrorKind::unsupported,
        "the image is not plain gray, and is carried as bytes; it can only be restored as " +
            std::string(name(sniff(file))));
  }
  std::vector<Page> pages;
  pages.push_back(std::move(*page));
  return std::make_unique<MemoryPages>(std::move(pages));
}

std::vector<std::string> write_pages(const PageSource& pages, PageRange range, Target target,
                                     ByteStore& output, Workers& workers) {
  switch (target.format) {
    case Format::tiff:
      return export_pages(pages, range, ExportFormat::tiff, output, workers);
    case Format::png:
      return export_pages(pages, range, ExportFormat::png, output, workers);
    case Format::pnm:
      return export_pages(pages, range, target.pnm_kind, output, workers);
    case Format::pdf:
      return write_pdf(pages, range, output, workers);
    default:
      return export_through_opencv(pages, range, target.format, output, workers);
  }
}

QciFile::QciFile(const ByteSource& file, const Limits& limits)
    : limits_(limits), reader_(expect_qci(file), {.limits = limits}) {}

const ByteSource* QciFile::carried_import() const {
  if (!is_imported(source_format()) || reader_.page_count() > 0) return nullptr;
  return reader_.stored_source() ? reader_.stored_source() : &reader_.rest();
}

Description QciFile::describe() const {
  Description description = qcodec::describe(reader_, limits_);
  const ByteSource* const source = carried_import();
  if (const auto shape = source ? imported_shape(*source) : std::nullopt) {
    description.pages.emplace_back().info.shape = *shape;
  }
  return description;
}

const PageSource& QciFile::pages() const {
  const std::lock_guard lock(opening_);
  if (!pages_) {
    const ByteSource* const source = carried_import();
    pages_ = source ? open_any_image(*source, limits_) : open_pages(reader_, limits_);
  }
  return *pages_;
}

std::size_t QciFile::plane_count(std::size_t page) const {
  const std::size_t coded = page < reader_.page_count() ? reader_.summary(page).planes.size() : 0;
  if (coded > 0) return coded;
  try {
    Workers workers;
    return pages().page(page, workers).planes.size();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unsupported) throw;
    return 0;
  }
}

Target QciFile::own_target() const {
  const Format format = source_format();
  return {is_native(format) || is_imported(format) ? format : Format::tiff};
}

bool QciFile::came_from(Target target) const {
  if (target.format != source_format()) return false;
  if (target.pnm_kind == ExportFormat::pnm) return true;
  return std::ranges::all_of(describe().pages, [&](const PageSummary& page) {
    const bool is_pbm = page.info.photometric == Photometric::min_is_white;
    return is_pbm == (target.pnm_kind == ExportFormat::pbm);
  });
}

void QciFile::restore(ByteStore& output, Workers& workers) const {
  if (can_restore(reader_)) {
    qcodec::restore(reader_, output, workers, limits_);
  } else {
    write_pages(pages(), {0, pages().page_count()}, own_target(), output, workers);
  }
}

void QciFile::verify(Workers& workers) const { qcodec::verify(reader_, workers, limits_); }

}  // namespace qcodec
