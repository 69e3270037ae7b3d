#include "imageio/convert/qci_file.h"

#include "imageio/convert/convert.h"
#include "imageio/restore/restore.h"

namespace qcodec {

QciFile::QciFile(const ByteSource& file, const Limits& limits)
    : reader_(expect_qci(file), {.limits = limits}) {}

const PageSource& QciFile::pages() const {
  const std::scoped_lock lock(opening_);
  if (!pages_) pages_ = is_pdf() ? std::make_unique<PdfDocument>(reader_) : open_pages(reader_);
  return *pages_;
}

const PdfDocument& QciFile::pdf() const {
  if (!is_pdf()) throw Error(ErrorKind::invalid_argument, "the source is not a PDF", "use `page`");
  return static_cast<const PdfDocument&>(pages());
}

Description QciFile::describe_fully(Workers& workers) const {
  Description description = describe();
  if (description.document_pages != 0U || !can_restore(reader_)) return description;
  try {
    description.document_pages = pdf().contents(workers).appearance.document.pages;
    for (std::size_t i = 0; i < description.pages.size(); ++i)
      description.pages[i].info.orientation = pdf().info(i).orientation;
  } catch (const Error& error) {
    // What the file says of itself is still worth having.
    if (error.kind() == ErrorKind::io) throw;
  }
  return description;
}

std::optional<PageInfo> QciFile::decoded_info(std::size_t page) const {
  if (page < reader_.page_count()) {
    PageInfo info = is_pdf() ? pages().info(page) : reader_.summary(page).info;
    if (!info.is_carried() && info.channels.space != ColourSpace::foreign) return info;
  }
  try {
    Workers workers;
    PageInfo info = pages().page(page, workers).info;
    if (info.channels.space != ColourSpace::foreign) return info;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::unsupported) throw;
  }
  return std::nullopt;
}

const Target& QciFile::own_target() const {
  return source_format().targets.empty() ? *find_target(".tif") : source_format().targets.front();
}

bool QciFile::came_from(const Target& target) const {
  return target.format == source_format().id && (!target.is_source || target.is_source(reader_));
}

Notices QciFile::restore(ByteStore& output, Workers& workers) const {
  if (!can_restore(reader_)) return convert(pages(), {}, own_target(), output, workers, Aim::keep);
  qcodec::restore(reader_, output, workers);
  return {};
}

void QciFile::verify(Workers& workers) const { qcodec::verify(reader_, workers); }

}  // namespace qcodec
